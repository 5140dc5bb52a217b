BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $data = "$PSScriptRoot/../Data"
    $keys = @{}
    foreach ($name in 'rsa', 'dsa', 'p256', 'ed25519') { $keys[$name] = Import-TrustKey -Path "$data/keys/$name.private.pem" }
    $keys.x509 = $keys.rsa
    function Test-Credential([object] $Key, [hashtable] $Options, [string] $Requester = 'alice') {
        Test-KeyNoteCompliance -Policy (New-KeyNoteAssertion POLICY $Key.PublicKey) -Requester $Requester @Options -ErrorAction Stop
    }
}

Describe 'KeyNote signatures' {
    It 'makes sig-<_>, which only the right signature policies accept' -ForEach @(
        'rsa-sha256', 'rsa-sha512', 'rsa-sha1', 'rsa-ripemd160', 'rsa-md5', 'x509-sha256', 'x509-sha512', 'x509-sha1', 'x509-ripemd160',
        'dsa-sha256', 'dsa-sha512', 'dsa-sha1', 'p256-sha256', 'ed25519' | ForEach-Object { "$_-hex", "$_-base64" }
    ) {
        $key = $keys[$_.Split('-')[0]]
        $refusing = $_ -match 'md5' ? ('Modern', 'Standard') : $_ -match 'sha1|ripemd' ? @('Modern') : @()
        $signed = New-KeyNoteAssertion -Licensees alice -PrivateKey $key -Algorithm "sig-$_"
        $signed.Signature | Should -BeLike "sig-${_}:*"
        foreach ($policy in 'Modern', 'Standard', 'Legacy') {
            $decision = Test-Credential $key @{ Assertion = "$signed"; SignaturePolicy = $policy }
            [bool] $decision | Should -Be ($policy -notin $refusing) -Because $policy
            if ($decision) { $decision.Warnings.Count | Should -Be ($refusing ? 1 : 0) } else { $decision.Reason | Should -BeLike "*-SignaturePolicy $policy*" }
        }
        [bool] (Test-Credential $key @{ Assertion = $signed }) | Should -Be ('Standard' -notin $refusing)
        (Test-KeyNoteSignature "$signed".Replace('alice', 'mallory') -SignaturePolicy Legacy).Outcome | Should -Be 'Invalid'
    }

    It 'signs in a modern way by default with <_>' -ForEach 'rsa', 'dsa', 'p256', 'ed25519' {
        New-KeyNoteAssertion -Licensees alice -PrivateKey $keys[$_] | Test-KeyNoteSignature -SignaturePolicy Modern | Should -BeTrue
    }

    It 'accepts a key under 1024 bits only as Legacy' {
        $key = Import-TrustKey -InputObject ([Security.Cryptography.RSA]::Create(768).ExportRSAPrivateKeyPem()) -WarningAction SilentlyContinue
        $signed = New-KeyNoteAssertion -Licensees alice -PrivateKey $key
        (Test-Credential $key @{ Assertion = $signed }).Reason | Should -BeLike '*ignored*768 bits*Legacy*'
        Test-Credential $key @{ Assertion = $signed; SignaturePolicy = 'Legacy' } | Should -BeTrue
    }

    It 'signs through an external <Name> signer' -ForEach @(
        @{ Name = 'p256'; Type = [Security.Cryptography.ECDsa]; Signer = { $vault.SignData($_, 'SHA256') } }
        @{ Name = 'rsa'; Type = [Security.Cryptography.RSA]; Signer = { $vault.SignData($_, 'SHA256', [Security.Cryptography.RSASignaturePadding]::Pkcs1) } }
    ) {
        $vault = $Type::Create()
        $vault.ImportFromPem((Get-Content "$data/keys/$Name.private.pem" -Raw))
        $external = New-TrustKey -PublicKey $keys[$Name].PublicKey -Signer $Signer
        Test-Credential $external @{ Assertion = New-KeyNoteAssertion -Licensees alice -PrivateKey $external } | Should -BeTrue
        { New-KeyNoteAssertion -Licensees alice -PrivateKey $external -Algorithm sig-rsa-sha1-hex -ErrorAction Stop } | Should -Throw '*SHA*256*'
    }

    It 'still accepts the frozen <_> credential' -ForEach 'ed25519', 'p256-sha256', 'rsa-sha256', 'rsa-sha512' {
        $decision = Test-Credential $keys[$_.Split('-')[0]] @{ AssertionPath = "$data/keynote/frozen/$_.kn"; SignaturePolicy = 'Modern' }
        $decision.Outcome | Should -Be 'Allowed'
        $decision.Proof[1].SignatureAlgorithm | Should -Be "sig-$_-hex"
    }
}

Describe 'KeyNote files saved as <Encoding> with <Ends>' -ForEach @(
    foreach ($encoding in 'utf8', 'utf8BOM', 'unicode', 'bigendianunicode') { 'LF', 'CRLF' | ForEach-Object { @{ Encoding = $encoding; Ends = $_ } } }
) {
    BeforeAll {
        $name = "zo`u{eb}"
        function Save-Text([string] $Text) {
            Set-Content "$TestDrive/saved.kn" ($Ends -eq 'CRLF' ? $Text.Replace("`n", "`r`n") : $Text) -Encoding $Encoding -NoNewline
            "$TestDrive/saved.kn"
        }
    }

    It 'give the same answer as policy' {
        $path = Save-Text "# first`nAuthorizer: `"POLICY`"`nLicensees: `"bo\`n  ss`"`n`nAuthorizer: `"boss`"`nLicensees: `"$name`"`nConditions:`n  @n < 5;`n"
        (@{ n = 4 }, @{ n = 5 } | Test-KeyNoteCompliance -PolicyPath $path -Requester $name).Outcome | Should -Be 'Allowed', 'Denied'
    }

    It 'verify as credentials' {
        Test-Credential $keys.ed25519 @{ AssertionPath = Save-Text (New-KeyNoteAssertion -LicenseeExpression "`"$name`"" -PrivateKey $keys.ed25519) } $name | Should -BeTrue
    }
}

Describe 'A KeyNote credential recoded in transit' {
    It 'verifies as it was signed, or says what happened: <Encoding>' -ForEach @(
        @{ Encoding = 'latin1'; Reason = '* gives "true" *' }
        @{ Encoding = 'ascii'; Reason = '*change of encoding*' }
    ) {
        $signed = New-KeyNoteAssertion -LicenseeExpression "`"zo`u{eb}`"" -PrivateKey $keys.ed25519
        Set-Content "$TestDrive/recoded.kn" "$signed" -Encoding $Encoding
        (Test-Credential $keys.ed25519 @{ AssertionPath = "$TestDrive/recoded.kn" } "zo`u{eb}").Reason | Should -BeLike $Reason
    }
}
