BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath

    $root = New-TrustKey
    $tokens = 1..600 | ForEach-Object { New-Biscuit $root -Fact @{ n = $_ } }
    $anyone = @{ PublicKey = $root.PublicKey; Authorizer = 'allow if true;' }
    $tokens | Revoke-TrustCredential -Store "$TestDrive/whole.db" -WarningAction Ignore

    function Get-Warning([scriptblock] $Action) {
        & $Action 3>&1 | Where-Object { $_ -is [Management.Automation.WarningRecord] }
    }
}

Describe 'Stores' {
    BeforeEach { Push-Location (New-Item "$TestDrive/$(New-Guid)" -ItemType Directory) }
    AfterEach { Pop-Location }

    It 'a SQLite file <Name> is not checked against, listed, published or written' -ForEach @(
        1, 2000, 2500, 3000, 4096 | ForEach-Object {
            @{ Name = "short of $_ bytes"; Cut = $_; Damage = { $bytes[0..($bytes.Length - $Cut - 1)] } }
        }
        @{ Name = 'of one byte'; Damage = { $bytes[0] } }
        @{ Name = 'with a page of zeros'; Damage = { [Array]::Clear($bytes, $bytes.Length - 8192, 4096); $bytes } }
        @{ Name = 'that ends in zeros'; Damage = { [Array]::Clear($bytes, $bytes.Length - 2000, 2000); $bytes } }
        @{ Name = 'that has lost its tables'; Damage = { [Array]::Clear($bytes, 103, 2); $bytes } }
    ) {
        $bytes = [IO.File]::ReadAllBytes("$TestDrive/whole.db")
        [IO.File]::WriteAllBytes("$PWD/s.db", [byte[]] (& $Damage))
        $before = (Get-FileHash s.db).Hash

        ($tokens[0..20] | Test-Biscuit @anyone -Revocation s.db).Outcome | Select-Object -Unique | Should -Be Error
        { Get-TrustRevocation -Store s.db -ErrorAction Stop } | Should -Throw -ErrorId 'StoreUnavailable,*'
        { Publish-TrustRevocationList s.db -PrivateKey $root -Path crl -ExpiresIn 1h -Force -ErrorAction Stop } |
            Should -Throw -ErrorId 'StoreUnavailable,*'
        { Revoke-TrustCredential $root -Store s.db } | Should -Throw -ErrorId 'StoreUnavailable,*'
        (Get-FileHash s.db).Hash | Should -Be $before
    }

    It 'an empty file answers no check, and becomes a store only with a warning from <Name>' -ForEach @(
        @{ Name = 'Revoke-TrustCredential'; Create = { Revoke-TrustCredential $root -Store s.db } }
        @{ Name = 'Get-TrustRevocationStore'; Create = { Get-TrustRevocationStore s.db -Create } }
    ) {
        $null = New-Item s.db
        (Test-Biscuit $tokens[0] @anyone -Revocation s.db -ErrorAction SilentlyContinue).Outcome | Should -Be Error
        Get-Warning $Create | Should -BeLike '*empty file*s.db*revocations are lost*'
    }

    It 'a store is read through a symbolic link' -Skip:$IsWindows {
        $null = New-Item link.db -ItemType SymbolicLink -Target "$TestDrive/whole.db"
        ($tokens[0], (New-Biscuit $root) | Test-Biscuit @anyone -Revocation link.db).Outcome |
            Should -Be Revoked, Allowed
    }

    It 'creating a store by revoking warns once' {
        $warnings = @(Get-Warning { $tokens[0..2] | Revoke-TrustCredential -Store revokd.db })
        $warnings | Should -HaveCount 1
        $warnings[0] | Should -BeLike 'Created*revokd.db*'
        Get-Warning { $tokens[3] | Revoke-TrustCredential -Store revokd.db } | Should -BeNullOrEmpty
        Get-Warning { Get-TrustRevocationStore meant.db -Create } | Should -BeNullOrEmpty
    }

    It 'a warning that stops the command comes after the whole pipeline is stored' {
        { $tokens[0..2] | Revoke-TrustCredential -Store s.db -WarningAction Stop 3>$null } | Should -Throw '*Created*'
        Get-TrustRevocation -Store s.db | Should -HaveCount 3
    }

    It 'merging a list without entries warns that nothing was revoked' {
        $authority = New-TrustKey
        $null = Get-TrustRevocationStore s.db -Create
        Publish-TrustRevocationList s.db -PrivateKey $authority -Path crl -ExpiresIn 1h
        Get-Warning { Import-TrustRevocationList crl -PublicKey $authority | Revoke-TrustCredential -Store s.db } |
            Should -BeLike 'Nothing was revoked*'
    }

    It 'the connection string <_> is refused and not quoted' -ForEach @(
        'Host=127.0.0.1;Database=s3cret', 'Server=s3cret', ' server = s3cret ; Port=1', 'host=127.0.0.1 dbname=s3cret'
        'Data Source=s3cret.db', 'Filename=s3cret.db', 'Pooling=false;Uid=s3cret', 'Driver={x};Pwd=s3cret'
        '"Host=s3cret"'
        'service=s3cret', 'file:s3cret.db?mode=rwc', 'sqlite:s3cret.db', 'pgsql:host=s3cret', 'jdbc:postgresql:s3cret'
        'ann:s3cret@127.0.0.1/trust', ':memory:'
    ) {
        $location = $_
        $failure = { Revoke-TrustCredential $root -Store $location } | Should -Throw '*postgresql://*' -PassThru
        "$($failure.Exception) $($failure.TargetObject)" | Should -Not -Match s3cret
        Get-ChildItem | Should -BeNullOrEmpty
    }

    It 'the path <_> is a path' -ForEach 'year=2026.db', './Host=a;Port=1', 'postgres.db', 'server.db', 'ann@corp.db' {
        Revoke-TrustCredential $root -Store $_ -WarningAction Ignore
        $_ | Should -Exist
    }

    It 'revoking <Name> warns that nothing was revoked' -ForEach @(
        @{ Name = 'an empty pipeline'; Source = { } }
        @{ Name = 'blank lines'; Source = { Set-Content ids.txt '', ' '; Get-Content ids.txt } }
    ) {
        Get-Warning { & $Source | Revoke-TrustCredential -Store s.db } | Should -BeLike 'Nothing was revoked*'
        's.db' | Should -Not -Exist
    }

    It 'a pipeline cut short by <Name> stores what it delivered, or fails' -ForEach @(
        @{ Name = 'break'; Run = { foreach ($once in 1) { & { $tokens[0..2]; break } | Revoke-TrustCredential @to } } }
        @{ Name = 'Select-Object upstream'; Run = { $tokens | Select-Object -First 3 | Revoke-TrustCredential @to } }
        @{
            Name = 'Select-Object downstream'
            Run = { $tokens[0..2] | Revoke-TrustCredential @to -PassThru | Select-Object -First 1 }
        }
    ) {
        $to = @{ Store = 's.db'; WarningAction = 'Ignore' }
        $null = & $Run
        Get-TrustRevocation -Store s.db | Should -HaveCount 3
        $to.Store = 'nowhere/s.db'
        $Run | Should -Throw '*Revoking stopped after 0 records*nowhere*'
    }

    It 'a failure after a break, and a break before any input, reach the host' {
        $run = Invoke-FreshPwsh -WorkingDirectory $PWD {
            $null = Get-TrustRevocationStore s.db -Create
            foreach ($once in 1) { & { break } | Revoke-TrustCredential -Store s.db }
            foreach ($once in 1) {
                & { New-TrustKey; Set-Content s.db 'not a store'; New-TrustKey; break } |
                    Revoke-TrustCredential -Store s.db
            }
            "Recorded: $($Error[0])"
        }
        "$($run.Output)" | Should -BeLike '*Nothing was revoked*Recorded: Revoking stopped after 1 record*'
        "$($run.Errors)" | Should -BeLike '*Revoking stopped after 1 record*'
    }

    It 'a commit that fails on the timer stops a pipeline that is still open' {
        $progress = @{ Sent = 0 }
        $feed = {
            $tokens[0]
            Set-Content s.db 'not a store'
            foreach ($token in $tokens) { $progress.Sent++; $token; Start-Sleep -Milliseconds 100 }
        }
        { & $feed | Revoke-TrustCredential -Store s.db -WarningAction Ignore } |
            Should -Throw '*Revoking stopped after 1 record*'
        $progress.Sent | Should -BeLessThan $tokens.Count
    }
}

Describe 'The error for a store that is not there' {
    It 'has the public exception type' {
        $failure = { Get-TrustRevocation -Store "$TestDrive/absent.db" -ErrorAction Stop } | Should -Throw -PassThru
        $failure.Exception.GetType() | Should -Be ([TrustTools.TrustException])
        $failure.CategoryInfo.Reason | Should -Be 'TrustException'
    }
}
