BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
}

Describe 'Nothing is written that could not be read' {
    BeforeEach { $path = Join-Path $TestDrive (New-Guid) }

    It 'writes a set of 1,000 keys, but not one more' {
        $keys = 1..1001 | ForEach-Object { (New-TrustKey -Id $_).PublicKey }

        { $keys | Export-TrustKeySet -Path $path -ErrorAction Stop } | Should -Throw '*limit of 1,000 keys*'
        $path | Should -Not -Exist
        $keys[0..999] | Export-TrustKeySet -Path $path
        (Import-TrustKeySet $path).Count | Should -Be 1000
    }

    It 'refuses <Case>' -ForEach @(
        @{ Case = 'a 1 MiB key set'; Write = { New-TrustKey -Id 1 -Issuer ('x' * 1MB) | Export-TrustKeySet @args } }
        @{ Case = 'a 1 MiB key'; Write = { New-TrustKey -Id ('x' * 1MB) | Export-TrustKey -Format Jwk @args } }
        @{
            Case  = 'assertions of over 64 MiB'
            Write = { @(New-KeyNoteAssertion POLICY a -Comment ('x' * 1MB)) * 64 | Export-KeyNoteAssertion @args }
        }
    ) {
        { & $Write -Path $path -ErrorAction Stop } | Should -Throw -ErrorId 'LimitExceeded*'
        $path | Should -Not -Exist
    }
}
