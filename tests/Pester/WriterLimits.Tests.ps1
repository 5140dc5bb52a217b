BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $key = New-TrustKey
}

Describe 'What could not be read again is not written' {
    It 'a third-party block' {
        $request = New-Biscuit $key 'a(1);' | New-BiscuitThirdPartyRequest
        $make = { New-BiscuitThirdPartyBlock -Request $request -PrivateKey $key -Fact @{ a = 'x' * 1MB } -ErrorAction Stop }
        $make | Should -Throw -ErrorId 'LimitExceeded,*'
    }

    It 'a snapshot that is nested too deeply' {
        $decision = Test-BiscuitAuthorizer -Authorizer "a($('[' * 60)$(']' * 60)); allow if true;"
        $decision | Should -BeTrue
        { $decision | Export-BiscuitSnapshot -Path "$TestDrive/deep" -ErrorAction Stop } | Should -Throw '*snapshot*'
        Test-Path "$TestDrive/deep" | Should -BeFalse
    }

    It 'a revocation proof' {
        $serials = 1..4000 | ForEach-Object { (New-Guid).ToString('N') }
        $serials | Revoke-TrustCredential -Store "$TestDrive/s.db" -Reason ('left ' * 190) -WarningAction Ignore
        Publish-TrustRevocationList "$TestDrive/s.db" -PrivateKey $key -Path "$TestDrive/crl" -ExpiresIn 1h
        $list = Import-TrustRevocationList "$TestDrive/crl" -PublicKey $key.PublicKey
        { $serials | New-TrustRevocationProof -List $list -ErrorAction Stop } | Should -Throw -ErrorId 'LimitExceeded,*'
    }

    It 'a QCM publication' {
        $program = Import-QcmProgram -Data @{ Staff = @('x ' * 33MB) }
        { Publish-QcmProgram $program "$TestDrive/site" -PrivateKey $key -ExpiresIn 1h -ErrorAction Stop } | Should -Throw -ErrorId 'LimitExceeded,*'
        Get-ChildItem "$TestDrive/site" -Filter '*.qcm' | Should -BeNullOrEmpty
    }
}

Describe 'An attempt with a revoked key in QCM' {
    It 'is logged with its request and the id' {
        $record = $key.PublicKey | Revoke-TrustCredential -Store "$TestDrive/keys.db" -PassThru -WarningAction Ignore
        Test-QcmMember $key.PublicKey 'cmpl{}' -Revocation "$TestDrive/keys.db" | Write-TrustAudit "$TestDrive/a.jsonl"
        $line = Get-Content "$TestDrive/a.jsonl" | ConvertFrom-Json
        $line.outcome, $line.request.value, $line.revocationIds[0] | Should -Be 'Revoked', "$($key.PublicKey)", $record.Id
    }
}
