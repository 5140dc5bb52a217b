# Issue tokens, revoke one when its holder leaves, publish the list, and verify on another machine.
Import-Module TrustTools

$work = New-Item -ItemType Directory (Join-Path ([IO.Path]::GetTempPath()) "offboarding-$(New-Guid)")
try {
    $issuer, $authority = (New-TrustKey), (New-TrustKey)
    $store = Join-Path $work 'revoked.db'
    $share = Join-Path $work 'share'

    # Keep each token's first revocation id. It cannot be used as the token, and it revokes everything derived from it.
    $tokens, $register = @{}, @{}
    foreach ($account in 'operator', 'contractor') {
        $tokens[$account] = New-Biscuit -PrivateKey $issuer -Fact @{ user = $account } -ExpiresIn 30d
        $register[$account] = $tokens[$account].RevocationIds[0]
    }

    $null = Get-TrustRevocationStore $store -Create
    $register.contractor | Revoke-TrustCredential -Store $store -Reason 'contract ended'
    Publish-TrustRevocationList -Store $store -PrivateKey $authority -Path $share -ExpiresIn 1h

    # The other machine, here another process, has only the public keys and the published folder.
    $presented = $tokens.operator, ($tokens.contractor | Add-BiscuitBlock -ExpiresIn 15m) | ForEach-Object { "$_" }
    Start-Job -ArgumentList $presented, "$($issuer.PublicKey)", "$($authority.PublicKey)", $share {
        param([string[]] $Tokens, [string] $IssuerKey, [string] $AuthorityKey, [string] $Share)
        Import-Module TrustTools
        $list = Import-TrustRevocationList -Path $Share -PublicKey $AuthorityKey -MaxAge 15m
        $authorizer = '// trusttools: request', '// trusttools: token user(string)', 'allow if user($u);'
        $Tokens | Test-Biscuit -PublicKey $IssuerKey -Authorizer $authorizer -Revocation $list | ForEach-Object { "$($_.Outcome): $($_.Reason)" }
    } | Receive-Job -Wait -AutoRemoveJob
}
finally {
    Remove-Item $work -Recurse -Force
}
