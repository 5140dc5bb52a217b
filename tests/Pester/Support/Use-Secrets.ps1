# Uses a private key, a password and a token, rightly and wrongly, and saves all that is shown. Secrets.Tests.ps1 searches it.
Import-Module TrustTools
$global:DebugPreference = $global:InformationPreference = 'Continue'
(Get-Module TrustTools).ExportedCmdlets.Keys | ForEach-Object { $global:PSDefaultParameterValues["${_}:Verbose"] = $true }

# The default view takes a tenth of a second for each error. Their messages reach the transcript as text instead.
$global:ErrorView = 'CategoryView'

function Save-Everything([string] $Folder, [scriptblock[]] $Steps) {
    $null = New-Item $Folder -ItemType Directory -Force
    $Error.Clear()
    $null = Start-Transcript "$Folder/transcript.txt"
    $results = foreach ($step in $Steps) { try { & $step 2>&1 } catch { $_ } }
    $results | ForEach-Object { $_ -is [Management.Automation.ErrorRecord] ? "$_" : $_ } | Out-Host
    $objects = @($results | Where-Object { $_ -isnot [Management.Automation.ErrorRecord] })
    $objects | Format-List * -Force | Out-Host
    $null = Stop-Transcript

    # Get-Error is slow, and adds the same members to every record, so one record of each kind is enough for it.
    $kinds = $Error | Group-Object FullyQualifiedErrorId | ForEach-Object { $_.Group[0] }
    @($kinds | Get-Error) + $Error.ForEach{ "$($_.Exception) $($_.TargetObject) $($_.CategoryInfo) $($_.ErrorDetails)" } | Out-String -Width 400 | Set-Content "$Folder/errors.txt"
    $objects | ConvertTo-Json -Depth 5 -WarningAction Ignore | Set-Content "$Folder/objects.json"
    $objects | Where-Object { $_ -isnot [TrustTools.Biscuit.BiscuitToken] } | Export-Clixml "$Folder/objects.xml" -Depth 3
}

$key = New-TrustKey
$text, $pem, $jwk, $keyNote = 'Text', 'Pem', 'Jwk', 'KeyNote' | ForEach-Object { $key | Export-TrustKey -Format $_ }
$oneLineJwk = $jwk -replace '\s'
$password = 'correct-horse-battery'
$token = New-Biscuit -PrivateKey $key -Datalog 'user("ann");'
$bearer = "$token"
$secrets = @{ Key = $text.Split('/')[1]; Pem = $pem.Split("`n")[1].Substring(24); Jwk = ($jwk | ConvertFrom-Json).d; Password = $password; Token = $bearer }
$secrets | ConvertTo-Json | Set-Content planted.json

$policy = "Authorizer: `"POLICY`"`nLicensees: `"passphrase:$password`"`nConditions: action == `"read`";"
$steps = @(
    { $key; $token; $text | Import-TrustKey }
    { $key | Export-TrustKey -Path root.pem -Password $password -WhatIf }
    { $key | Export-TrustKey -Path root.pem -Password $password }
    { Import-TrustKey root.pem -Password "$password!" }
    { $key | Export-TrustKey -Format Jwk -Password $password }
    { $token | Export-Biscuit -Path token.txt; $token | Export-Biscuit -Path token.txt }
    { $bearer | Add-BiscuitBlock -Datalog 'check if' }
    { 'allow if true;', 'allow if user("bo");' | ForEach-Object { Test-Biscuit $bearer -PublicKey $text -Authorizer $_ } | Write-TrustAudit audit.jsonl -PassThru }
    { Test-Biscuit "$bearer!" -PublicKey $key -Authorizer 'allow if true;' | Write-TrustAudit audit.jsonl -PassThru }
    { Import-Biscuit $bearer -PublicKey (New-TrustKey) }
    { 'read', 'write' | ForEach-Object { Test-KeyNoteCompliance -Policy $policy -Requester "passphrase:$password" -Attribute @{ action = $_ } } | Write-TrustAudit audit.jsonl -PassThru }
    { Import-KeyNoteAssertion -Text ($policy -replace '"\n', "`" &&`n") }
    { New-KeyNoteAssertion -PrivateKey $text -Licensees ann; New-QcmCertificate -PrivateKey $pem -Statement 'A+ >= { 1 }' -ExpiresIn 1h }
    { Test-QcmMember $key '{ 1 }' | Write-TrustAudit audit.jsonl -PassThru }
    { $bearer, $text | Revoke-TrustCredential -Store revoked.db -PassThru }
    { Test-Biscuit $bearer -PublicKey $key -Authorizer 'allow if true;' -Revocation revoked.db }

    # Each secret where something else belongs.
    foreach ($misplaced in $text, $pem, $oneLineJwk, $keyNote, $bearer) {
        { Import-TrustKey -Path $misplaced }.GetNewClosure()
        { New-Biscuit -PrivateKey "x$misplaced".Replace('KEY-', 'KEY') }.GetNewClosure()
        { New-BiscuitAuthorizer $misplaced }.GetNewClosure()
        { Import-KeyNoteAssertion -Text $misplaced }.GetNewClosure()
        { Import-PolicyModel -Text $misplaced }.GetNewClosure()
        { Import-QcmProgram -Text $misplaced }.GetNewClosure()
        { Import-QcmCertificate $misplaced }.GetNewClosure()
        { Test-KeyNoteCompliance -Policy "Authorizer: `"POLICY`"`nLicensees: `"ann`"" -Requester $misplaced }.GetNewClosure()
        { Test-QcmMember $misplaced '{ 1 }' }.GetNewClosure()
    }
)
Save-Everything . $steps
Save-Everything control { [pscustomobject] $secrets }, { $secrets.Values | ForEach-Object { Write-Error $_ } }
