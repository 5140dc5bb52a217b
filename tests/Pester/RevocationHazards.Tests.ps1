BeforeAll {
    Import-Module "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1"
}

Describe 'Ways in which a revocation could be lost' {
    BeforeEach {
        $key = New-TrustKey
        $folder = New-Item "$TestDrive/$(New-Guid)" -ItemType Directory
        $store = "$folder/r.db"
        $publish = @{ Store = $store; PrivateKey = $key; Path = "$folder/crl"; ExpiresIn = '1h' }
    }

    It 'keeps a revoked key out of the sets that a query builds on' {
        Revoke-TrustCredential $key -Store $store
        $ask = @{ Value = 'door'; Set = 'Admins'; Principal = @{ U = $key }; Program = 'Keys = { ("ann", U) }; Admins = { "door" | (n, x) <- Keys };' }
        Test-QcmMember @ask | Should -BeTrue
        Test-QcmMember @ask -Revocation $store | Should -BeFalse
    }

    It 'does not publish from a store that has lost entries' {
        $null = Get-TrustRevocationStore $store -Create
        Copy-Item $store "$folder/backup"
        Revoke-TrustCredential $key -Store $store
        Publish-TrustRevocationList @publish
        Copy-Item "$folder/backup" $store
        { Publish-TrustRevocationList @publish -ErrorAction Stop } | Should -Throw -ErrorId 'RevocationsLost,*'
    }

    It 'believes no expiry from an unverified token' {
        ("$(New-Biscuit $key -ExpiresIn 1h)" | Revoke-TrustCredential -Store $store -PassThru).ExpiresAt | Should -BeNullOrEmpty
        (New-Biscuit $key -ExpiresIn 1h | Revoke-TrustCredential -Store $store -PassThru).ExpiresAt | Should -Not -BeNullOrEmpty
    }

    It 'refuses an unsigned copy of a credential' {
        { New-KeyNoteAssertion $key alice | Revoke-TrustCredential -Store $store -ErrorAction Stop } | Should -Throw '*would not stop the real one*'
    }

    It 'does not take another store''s list for the one remembered' {
        Revoke-TrustCredential $key -Store $store
        Publish-TrustRevocationList @publish
        $import = @{ Path = $publish.Path; PublicKey = $key; StatePath = "$folder/state"; ErrorAction = 'Stop' }
        $null = Import-TrustRevocationList @import
        $publish.Store = Get-TrustRevocationStore "$folder/empty.db" -Create
        Publish-TrustRevocationList @publish -Force
        { Import-TrustRevocationList @import } | Should -Throw '*another store*'
    }

    It 'needs no proof for the verifier''s own policy' {
        1..300 | ForEach-Object { New-TrustKey } | Revoke-TrustCredential -Store $store
        Publish-TrustRevocationList @publish
        $credential = New-KeyNoteAssertion -PrivateKey $key -Licensees ann
        $proof = $credential | New-TrustRevocationProof -List (Import-TrustRevocationList $publish.Path -PublicKey $key)
        Test-KeyNoteCompliance -Policy (New-KeyNoteAssertion POLICY $key) -Assertion $credential -Requester ann -Revocation $proof | Should -BeTrue
    }

    It 'commits while a pipeline is still open' {
        $null = Get-TrustRevocationStore $store -Create
        $seen = [Collections.Generic.List[object]]::new()
        & {
            $key
            for ($tries = 0; $tries -lt 300 -and -not $seen.Count; $tries++) { Start-Sleep -Milliseconds 100; Get-TrustRevocation -Store $store | ForEach-Object { $seen.Add($_) } }
        } | Revoke-TrustCredential -Store $store -Reason 'see postgresql://u:hunter2@h/db'
        $seen.Reason | Should -Be 'see postgresql://u:*******@h/db'
    }
}
