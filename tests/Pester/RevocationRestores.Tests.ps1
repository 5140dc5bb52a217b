BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath

    $root = New-TrustKey
    $one, $two, $spared = 1..3 | ForEach-Object { New-Biscuit $root -Fact @{ n = $_ } }
    $anyone = @{ PublicKey = $root.PublicKey; Authorizer = 'allow if true;' }
    $quiet = @{ WarningAction = 'SilentlyContinue'; ErrorAction = 'Stop' }

    function Revoke($Value) { $Value | Revoke-TrustCredential -Store s.db @quiet @args }
    function Publish { Publish-TrustRevocationList s.db -PrivateKey $authority -Path crl -ExpiresIn 1h @quiet @args }
    function Import([string] $Path = 'crl') {
        Import-TrustRevocationList $Path -PublicKey $authority.PublicKey @quiet @args
    }
    function Get-Outcome($Source) { ($one, $two, $spared | Test-Biscuit @anyone -Revocation $Source).Outcome -join ' ' }
    function Restore-Store { Copy-Item s.bak s.db }
    function Restore-Folder { Remove-Item crl -Recurse -Force; Copy-Item crl.bak crl -Recurse }
    function Limit-File([string] $Path, [int] $Length) {
        [IO.File]::WriteAllBytes("$PWD/$Path", [IO.File]::ReadAllBytes("$PWD/$Path")[0..($Length - 1)])
    }

    # Checks the second token in a new process, which knows only what the state folder holds.
    function Test-Afresh([string] $Path = 'crl', [string] $Route = 'list') {
        $arguments = "$PWD/$Path", "$PWD/state", "$($authority.PublicKey)", "$($root.PublicKey)", "$two", $Route
        $run = Invoke-FreshPwsh -ArgumentList $arguments {
            param($Path, $State, $Authority, $Root, $Token, $Route)
            $import = @{ PublicKey = $Authority; StatePath = $State; WarningAction = 'Ignore'; ErrorAction = 'Stop' }
            try {
                $source = $Route -eq 'list' ?
                    (Import-TrustRevocationList $Path @import) :
                        (Get-Content $Path | Import-TrustRevocationProof @import)
                "$((Test-Biscuit $Token -PublicKey $Root -Authorizer 'allow if true;' -Revocation $source).Outcome)"
            }
            catch { "$_" }
        }
        "$($run.Output)"
    }
}

Describe 'After a backup of issue 1 and a second revocation in issue 2' {
    BeforeEach {
        Push-Location (New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)
        $authority = New-TrustKey
        Revoke $one
        Publish
        Copy-Item s.db s.bak
        Copy-Item crl crl.bak -Recurse
        Revoke $two -Reason 'left us' -Time 2020-02-03T00:00:00Z
        Publish
        Copy-Item crl good -Recurse
    }

    AfterEach { Pop-Location }

    Context 'when <Name>' -ForEach @(
        @{ Name = 'the folder is whole'; Damage = { } }
        @{ Name = 'the last list is deleted'; Damage = { Remove-Item crl/revoked-2.list } }
        @{ Name = 'the last list is cut'; Damage = { Limit-File crl/revoked-2.list 50 } }
        @{ Name = 'the last list is an older one'; Damage = { Copy-Item crl/revoked-1.list crl/revoked-2.list } }
        @{ Name = 'only the head is left'; Damage = { Remove-Item crl/revoked-* } }
        @{ Name = 'the head is deleted'; Damage = { Remove-Item crl/revoked.head } }
        @{ Name = 'the head is older than the rest'; Damage = { Copy-Item crl.bak/revoked.head crl } }
        @{ Name = 'only deltas are left'; Damage = { Remove-Item crl/*.list, crl/revoked.head } }
        @{
            Name = 'only a cut list is left'
            Damage = { Remove-Item crl/*.delta, crl/*.head; Limit-File crl/revoked-2.list 50 }
        }
        @{
            Name = 'a crash came before the list'
            Damage = { Copy-Item crl.bak/revoked.head crl; Remove-Item crl/revoked-2.list }
        }
    ) {
        BeforeEach { & $Damage }

        It 'a restored store is refused, however often it tries, until the last good list is merged' {
            Restore-Store
            1..3 | ForEach-Object { { Publish } | Should -Throw -ErrorId 'RevocationsLost,*' }
            { Publish -Prune } | Should -Throw -ErrorId 'RevocationsLost,*'
            Revoke (Import good)
            Publish
            $list = Import
            $list.Number, $list.Count | Should -Be 3, 2
        }

        It 'the store that was not restored publishes on' {
            Publish
            Get-Outcome (Import) | Should -Be 'Revoked Revoked Allowed'
        }
    }

    It 'new revocations do not make up for an issue that cannot be read' {
        Restore-Store
        Remove-Item crl/revoked-*
        Revoke $spared
        { Publish } | Should -Throw '*Issue 2*cannot be read*'
    }

    It 'a verifier refuses a different issue 2, as a list or a proof, in this process or another' {
        $held = Import -StatePath state -RefreshInterval ([timespan] 1)
        Restore-Store
        Restore-Folder
        Publish
        { Import } | Should -Throw '*a different issue 2*'
        Get-Outcome $held | Should -Be 'Error Error Error'
        Test-Afresh | Should -BeLike '*a different issue 2*'
        $null = Invoke-FreshPwsh -WorkingDirectory $PWD -ArgumentList "$($authority.PublicKey)", "$two" {
            $list = Import-TrustRevocationList crl -PublicKey $args[0]
            "$(New-TrustRevocationProof $args[1] -List $list)" > proof.txt
        }
        { Get-Content proof.txt | Import-TrustRevocationProof -PublicKey $authority @quiet } |
            Should -Throw '*a different issue 2*'
    }

    It 'a verifier keeps what later issues lack, says so, and can give it back' {
        $held = Import -StatePath state -RefreshInterval ([timespan] 1)
        Restore-Store
        Restore-Folder
        1..2 | ForEach-Object { Publish }
        Test-Afresh | Should -Be Revoked
        Get-Outcome $held | Should -Be 'Revoked Revoked Allowed'
        $list = Import-TrustRevocationList crl -PublicKey $authority -WarningVariable warnings @quiet
        "$warnings" | Should -BeLike 'Issue 3 of the list lacks 1 revocation*'
        Revoke $list
        Get-Outcome s.db | Should -Be 'Revoked Revoked Allowed'
    }

    It 'a verifier keeps what a proof showed' {
        $prove = {
            $list = Import-TrustRevocationList crl -PublicKey $args[0]
            "$($args[1], $args[2] | New-TrustRevocationProof -List $list)" > proof.txt
        }
        $prover = @{ WorkingDirectory = $PWD; ArgumentList = "$($authority.PublicKey)", "$two", "$($root.PublicKey)" }
        $null = Invoke-FreshPwsh @prover $prove
        Test-Afresh proof.txt proof | Should -Be Revoked
        Restore-Store
        Restore-Folder
        1..2 | ForEach-Object { Publish }
        $null = Invoke-FreshPwsh @prover $prove
        Test-Afresh proof.txt proof | Should -Be Revoked
    }

    It 'a list given to QCM as -Certificate keeps what later issues lack' {
        $site = @{ Path = 'site'; PrivateKey = $root; ExpiresIn = '1h'; RevocationAuthority = $authority.PublicKey }
        $null = Publish-QcmProgram 'Staff = { "ann", "bo" };' @site
        Revoke (Get-ChildItem site -Filter '*-*.qcm' | Import-QcmCertificate | Where-Object Statement -Like '*"ann" |*')
        Publish
        $null = Import
        Restore-Store
        Restore-Folder
        1..3 | ForEach-Object { Publish }
        $list = Import
        $list.Count | Should -Be 1
        $staff = @{ Set = 'HR$Staff'; Principal = @{ HR = $root.PublicKey }; Peer = @{ HR = "$PWD/site" } }
        ('ann', 'bo' | Test-QcmMember @staff -Certificate $list).Allowed | Should -Be $false, $true
    }

    It 'deleting a damaged head, as the error advises, still guards against a restored store' {
        Limit-File crl/revoked.head 50
        Restore-Store
        { Publish } | Should -Throw '*delete it and publish again*-Force*un-revokes*'
        Remove-Item crl/revoked.head
        { Publish } | Should -Throw -ErrorId 'RevocationsLost,*'
    }

    It 'a replacement store that published too early is folded into one that verifiers accept' {
        $null = Import -StatePath state
        Remove-Item s.db, crl -Recurse -Force
        Revoke $spared
        Publish
        { Import -StatePath state } | Should -Throw '*another store*never published*'
        Move-Item s.db early.db
        Revoke (Import good)
        Revoke (Get-TrustRevocation -Store early.db)
        Remove-Item crl/revoked.head
        Publish
        Get-Outcome (Import -StatePath state) | Should -Be 'Revoked Revoked Revoked'
    }

    It 'a verifier''s memory passes to a new key once it has been given both' {
        $null = Import -StatePath state
        Restore-Store
        Restore-Folder
        $older, $authority = $authority, (New-TrustKey)
        Remove-Item crl/revoked.head
        Publish
        $null = Import-TrustRevocationList crl -PublicKey $older, $authority -StatePath state @quiet
        Test-Afresh | Should -Be Revoked
    }

    It 'a verifier that accepts two keys is not taken back to the older key''s issue' {
        $older, $authority = $authority, (New-TrustKey)
        Publish -Force
        $null = Import
        Get-Outcome (Import-TrustRevocationList crl.bak -PublicKey $older, $authority @quiet) |
            Should -Be 'Revoked Revoked Allowed'
    }

    It '-Force un-revokes, with a warning, even for a verifier that misses the forced issue' {
        $null = Import -StatePath state
        Restore-Store
        $publish = @{ Store = 's.db'; PrivateKey = $authority; Path = 'crl'; ExpiresIn = '1h' }
        Publish-TrustRevocationList @publish -Force -WarningVariable warnings @quiet
        "$warnings" | Should -BeLike 'Issue 3 un-revokes*'
        Publish
        Test-Afresh | Should -Be Allowed
        Get-Outcome (Import) | Should -Be 'Revoked Allowed Allowed'
    }

    It '-Force un-revokes nothing when the folder does not show the loss' {
        $null = Import
        Restore-Store
        Remove-Item crl/revoked-*
        Publish -Force
        Get-Outcome (Import) | Should -Be 'Revoked Revoked Allowed'
    }

    It '-Prune gives a shorter list and no warning' {
        $yesterday = [datetime]::UtcNow.AddDays(-1)
        Revoke (New-QcmCertificate -PrivateKey $root -Statement 'S+ >= { 1 }' -ExpiresIn 1h -Time $yesterday)
        Publish
        (Import).Count | Should -Be 3
        Publish -Prune
        (Import-TrustRevocationList crl -PublicKey $authority -WarningAction Stop).Count | Should -Be 2
    }

    It 'a merge keeps times and reasons, and leaves the store''s own records alone' {
        Restore-Store
        $null = Revoke (Import good) -WhatIf
        Get-TrustRevocation -Store s.db | Should -HaveCount 1
        (Revoke (Import good) -PassThru).Kind | Sort-Object | Should -Be Biscuit, Listed
        $record = $two | Get-TrustRevocation -Store s.db
        $record.Reason, $record.RevokedAt.ToString('yyyy-MM-dd') | Should -Be 'left us', '2020-02-03'
    }

    It 'an expired list rebuilds a store that was lost with its folder, and verifiers accept what follows' {
        Publish -Time ([datetime]::UtcNow.AddDays(-1))
        $expired = Import -StatePath state
        Remove-Item s.db, crl -Recurse -Force
        Revoke $expired
        Publish
        $list = Import -StatePath state
        $list.Number | Should -Be 4
        Get-Outcome $list | Should -Be 'Revoked Revoked Allowed'
    }

    It 'a store that has published keeps its own list when it merges another' {
        $foreign = Import good
        Push-Location (New-Item other -ItemType Directory)
        try {
            $authority = New-TrustKey
            Revoke $spared
            Publish
            Revoke $foreign
            Publish
            $list = Import
            $list.Number, $list.Count | Should -Be 2, 3
        }
        finally { Pop-Location }
    }

    It 'a state file that is cut to <_> bytes is refused' -ForEach 1, 100, 140 {
        $null = Import -StatePath state
        Limit-File "state/$($authority.Fingerprint).revoked" $_
        { Import -StatePath state } | Should -Throw '*state file*damaged*'
    }

    It 'the .seen file stays at version 1, and deleting it admits another store' {
        $null = Import -StatePath state
        Get-Content state/*.seen | Should -Match '^v1 [0-9a-f-]{36} 2$'
        Remove-Item s.db, crl, state/*.seen -Recurse -Force
        Revoke $spared
        Publish
        Get-Outcome (Import -StatePath state) | Should -Be 'Allowed Allowed Revoked'
    }
}

Describe 'A frozen memory of revocations, version 1' {
    It 'still revokes what the list has lost' {
        $folder = Copy-Item "$RepositoryRoot/tests/Data/revocation/state-v1" $TestDrive -Recurse -PassThru |
            Select-Object -First 1 -Wait
        $key = Get-Content "$folder/issuer.txt"
        $list = Import-TrustRevocationList $folder -PublicKey $key -StatePath $folder @quiet
        $list.Count | Should -Be 1
        $decisions = Get-Content "$folder/tokens.txt" |
            Test-Biscuit -PublicKey $key -Authorizer 'allow if true;' -Revocation $list -Time 2025-01-01T00:30:00Z
        $decisions.Outcome | Should -Be Revoked, Revoked, Allowed
    }
}
