BeforeDiscovery {
    . "$PSScriptRoot/Support/Common.ps1"
    . "$PSScriptRoot/Support/PostgreSql.ps1"
    $skipPostgreSql = -not ((Find-PostgreSql) -or $FullTestRun)
}

BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    . "$PSScriptRoot/Support/PostgreSql.ps1"
    Import-Module $ModulePath

    $key = New-TrustKey
    $token, $other = 'alice', 'bob' | ForEach-Object { New-Biscuit -PrivateKey $key -Fact @{ user = $_ } }
    $check = @{ PublicKey = $key.PublicKey; Authorizer = 'allow if true' }

    function Get-Ids([int] $Count) { foreach ($number in 1..$Count) { $number.ToString('x128') } }

    function Get-Failure([scriptblock] $Action) {
        try { $null = & $Action } catch { return $_ }
        throw 'The command did not fail.'
    }

    # Runs a script in a new process that the test can talk to. AfterEach ends it.
    function Start-Worker([string] $Script, [string[]] $ArgumentList) {
        $file = Join-Path $TestDrive "$(New-Guid).ps1"
        Set-Content $file "`$ErrorActionPreference = 'Stop'; `$ProgressPreference = `$WarningPreference = 'SilentlyContinue'; Import-Module TrustTools; & { $Script } @args"
        $start = New-PwshStartInfo (@('-File', $file) + $ArgumentList)
        $start.RedirectStandardInput = $start.RedirectStandardOutput = $true
        $workers.Add([Diagnostics.Process]::Start($start))
        $workers[-1]
    }

    function Read-Worker([Diagnostics.Process] $Worker) {
        $Worker.StandardOutput.ReadLineAsync().WaitAsync([timespan] '00:03:00').GetAwaiter().GetResult()
    }
}

Describe 'A revocation store in <Engine>' -ForEach @(
    @{ Engine = 'SQLite'; Driver = 'Microsoft.Data.Sqlite'; Skipped = $false }
    @{ Engine = 'PostgreSQL'; Driver = 'Npgsql'; Skipped = $skipPostgreSql }
) {
    Context 'in use' -Skip:$Skipped {
        BeforeAll { $server = if ($Engine -eq 'PostgreSQL') { New-PostgreSql } }
        AfterAll { if ($server) { Remove-PostgreSql $server } }

        BeforeEach {
            $workers = [Collections.Generic.List[Diagnostics.Process]]::new()
            $store = $server ? (New-PostgreSqlDatabase $server) : (Join-Path $TestDrive "$(New-Guid).db")
            $database = ($store -split '/')[-1]
        }

        AfterEach { foreach ($worker in $workers) { $worker.Kill(); $worker.WaitForExit(); $worker.Dispose() } }

        It 'records what, when, why and by whom, and keeps the first record' {
            Revoke-TrustCredential $token -Store $store -Reason "Zoë's laptop; lost" -RevokedBy 'security' -Time '2025-03-04T05:06:07Z' | Should -BeNullOrEmpty
            $again = $token, $token.RevocationIds[0] | Revoke-TrustCredential -Store $store -Reason 'again' -PassThru
            $again.Reason | Should -Be "Zoë's laptop; lost", "Zoë's laptop; lost"
            Get-TrustRevocation -Store $store | ForEach-Object { $_.Kind, $_.Subject, $_.RevokedAt.ToString('o'), $_.Reason, $_.RevokedBy } |
                Should -Be 'Biscuit', $token.RevocationIds[0], '2025-03-04T05:06:07.0000000Z', "Zoë's laptop; lost", 'security'
            ($token, $other | Test-Biscuit @check -Revocation $store).Outcome | Should -Be 'Revoked', 'Allowed'
        }

        It 'takes a pipeline of 25,000 in which a bad item fails alone' {
            $ids = Get-Ids 25000
            $ids[0..12344] + 'not a token' + $ids[12345..24999] | Revoke-TrustCredential -Store $store -ErrorAction SilentlyContinue -ErrorVariable failures
            $failures | Should -HaveCount 1
            $stored = [string[]] (Get-TrustRevocation -Store $store).Subject
            $stored.Count | Should -Be 25000
            [Collections.Generic.HashSet[string]]::new($stored).SetEquals([string[]] $ids) | Should -BeTrue
        }

        It 'holds no usable token, even one pasted into the reason' {
            Revoke-TrustCredential $token -Store $store -Reason "leaked as $token"
            $content = $server ? "$(Invoke-PostgreSql $server $database 'SELECT * FROM trusttools_revocations')" : [IO.File]::ReadAllText($store, [Text.Encoding]::Latin1)
            $content | Should -Match 'leaked as'

            # A token ends with the secret that makes it usable.
            $text = "$token".TrimEnd('=')
            $secret = [Convert]::FromBase64String($text.Replace('-', '+').Replace('_', '/') + '=' * ((4 - $text.Length % 4) % 4))[-32..-1]
            foreach ($form in $text.Substring($text.Length - 40), [Convert]::ToHexString($secret), [Text.Encoding]::Latin1.GetString($secret)) {
                $content.Contains($form, [StringComparison]::OrdinalIgnoreCase) | Should -BeFalse
            }
        }

        It 'is an error when absent, and is not created by a check' {
            $guard = Invoke-Guard Test-Biscuit ($check + @{ Token = $token; Revocation = $store })
            $guard.Result | Should -Be 'Error'
            $guard.Errors[0].FullyQualifiedErrorId | Should -BeLike 'StoreNotFound,*'
            { Get-TrustRevocation -Store $store -ErrorAction Stop } | Should -Throw -ErrorId 'StoreNotFound,*'
            if (-not $server) { $store | Should -Not -Exist }
        }

        It 'refuses a newer schema' {
            Revoke-TrustCredential $other -Store $store
            if ($server) {
                $null = Invoke-PostgreSql $server $database 'UPDATE trusttools_store SET schema_version = 2'
            }
            else {
                $driverAssembly = [AppDomain]::CurrentDomain.GetAssemblies() | Where-Object { $_.GetName().Name -eq $Driver }
                $connection = $driverAssembly.GetType("$Driver.SqliteConnection")::new("Data Source=$store;Pooling=False")
                $connection.Open()
                $command = $connection.CreateCommand()
                $command.CommandText = 'UPDATE trusttools_store SET schema_version = 2'
                $null = $command.ExecuteNonQuery()
                $connection.Dispose()
            }
            { Revoke-TrustCredential $token -Store $store -ErrorAction Stop } | Should -Throw -ErrorId 'StoreVersion,*'
            $guard = Invoke-Guard Test-Biscuit ($check + @{ Token = $token; Revocation = $store })
            $guard.Result | Should -Be 'Error'
            "$($guard.Errors)" | Should -Match 'schema version 2'
        }

        It 'loads only its own driver, and only when used' {
            $worker = Start-Worker -ArgumentList $store {
                param([string] $Store)
                function Get-Driver { [AppDomain]::CurrentDomain.GetAssemblies().GetName().Name -match '^(Npgsql|Microsoft\.Data\.Sqlite)$' }
                $key = New-TrustKey
                $null = New-Biscuit -PrivateKey $key -Datalog 'user(1);' | Test-Biscuit -PublicKey $key.PublicKey -Authorizer 'allow if true'
                $before = Get-Driver
                Revoke-TrustCredential $key -Store $Store
                "before: [$before] after: [$(Get-Driver)]"
            }
            Read-Worker $worker | Should -Be "before: [] after: [$Driver]"
        }

        It 'loses nothing when 8 processes create it and revoke at once' {
            foreach ($index in 0..7) {
                $null = Start-Worker -ArgumentList $store, $index {
                    param([string] $Store, [int] $Index)
                    [Console]::WriteLine('ready')
                    $null = [Console]::ReadLine()
                    # Each transaction has 20 ids of its own and 5 that every process writes.
                    foreach ($round in 0..9) {
                        $own = 1..20 | ForEach-Object { $Index * 200 + $round * 20 + $_ }
                        $shared = 1..5 | ForEach-Object { 1600 + $round * 5 + $_ }
                        $own + $shared | ForEach-Object ToString x128 | Revoke-TrustCredential -Store $Store
                    }
                    'done'
                }
            }
            $workers | ForEach-Object { Read-Worker $_ | Should -Be 'ready' }
            $workers | ForEach-Object { $_.StandardInput.WriteLine() }
            $workers | ForEach-Object { Read-Worker $_ | Should -Be 'done' }
            [Collections.Generic.HashSet[string]]::new([string[]] (Get-TrustRevocation -Store $store).Subject).SetEquals([string[]] (Get-Ids 1650)) | Should -BeTrue
        }

        It 'keeps all that a killed writer acknowledged' {
            $log = Join-Path $TestDrive "$(New-Guid).log"
            $worker = Start-Worker -ArgumentList $store, $log {
                param([string] $Store, [string] $Log)
                for ($round = 0; ; $round++) {
                    $records = 1..200 | ForEach-Object { ($round * 200 + $_).ToString('x128') } | Revoke-TrustCredential -Store $Store -PassThru
                    [IO.File]::AppendAllLines($Log, [string[]] $records.Subject)
                    if ($round -eq 3) { [Console]::WriteLine('writing') }
                }
            }
            Read-Worker $worker | Should -Be 'writing'
            # SQLite has a journal only during a transaction.
            $deadline = [datetime]::UtcNow.AddSeconds(5)
            while (-not $server -and -not [IO.File]::Exists("$store-journal") -and [datetime]::UtcNow -lt $deadline) { }
            $worker.Kill()
            $worker.WaitForExit()

            $acknowledged = [string[]] ([IO.File]::ReadAllLines($log) -match '^.{128}$')
            $acknowledged.Count | Should -BeGreaterOrEqual 800
            [Collections.Generic.HashSet[string]]::new([string[]] (Get-TrustRevocation -Store $store).Subject).IsSupersetOf($acknowledged) | Should -BeTrue
            Revoke-TrustCredential $token -Store $store -PassThru | Should -HaveCount 1
        }

        It 'leaves the last good list when a publisher is killed, and publishes again' {
            $folder = Join-Path $TestDrive (New-Guid)
            @(Get-Ids 2000) + $token | Revoke-TrustCredential -Store $store
            $publish = @{ Store = $store; PrivateKey = $key; Path = $folder; ExpiresIn = '1h' }
            Publish-TrustRevocationList @publish
            Export-TrustKey $key -Path "$folder.pem"
            $worker = Start-Worker -ArgumentList $store, $folder {
                param([string] $Store, [string] $Folder)
                $key = Import-TrustKey -Path "$Folder.pem"
                while ($true) { Publish-TrustRevocationList -Store $Store -PrivateKey $key -Path $Folder -ExpiresIn 1h }
            }
            # The entries of an issue appear before its head does.
            $deadline = [datetime]::UtcNow.AddMinutes(3)
            while (-not [IO.Directory]::GetFiles($folder, 'revoked-*.list').Where({ $_ -notlike '*-1.list' })) {
                if ($worker.HasExited -or [datetime]::UtcNow -gt $deadline) { throw 'The publisher wrote nothing.' }
            }
            $worker.Kill()
            $worker.WaitForExit()

            $last = Import-TrustRevocationList $folder -PublicKey $key.PublicKey
            ($token, $other | Test-Biscuit @check -Revocation $last).Outcome | Should -Be 'Revoked', 'Allowed'
            $lastNumber = $last.Number
            Revoke-TrustCredential $other -Store $store
            Publish-TrustRevocationList @publish
            $next = Import-TrustRevocationList $folder -PublicKey $key.PublicKey
            $next.Number | Should -BeGreaterThan $lastNumber
            $next.Count | Should -Be 2002
            Get-ChildItem $folder -Force -Filter *.tmp | Should -BeNullOrEmpty
        }
    }
}

Describe 'A PostgreSQL store' -Skip:$skipPostgreSql {
    BeforeAll {
        $server = New-PostgreSql
        $url = New-PostgreSqlDatabase $server
        $address = ($url -split '@')[1]
        $credential = [pscredential]::new($server.User, (ConvertTo-SecureString $server.Password -AsPlainText))
        Revoke-TrustCredential $token -Store $url
    }
    AfterAll { if ($server) { Remove-PostgreSql $server } }

    It 'logs in with -Credential, and not without' {
        (Get-TrustRevocation -Store "postgresql://$address" -Credential $credential).Subject | Should -Be $token.RevocationIds[0]
        { Get-TrustRevocation -Store "postgresql://tester@$address" -ErrorAction Stop } | Should -Throw -ErrorId 'StoreUnavailable,*'
    }

    It 'shows no password in a store object' {
        $view = Get-TrustRevocationStore -Store $url | ForEach-Object { "$_"; $_ | Format-List * -Force | Out-String -Width 400; $_ | ConvertTo-Json }
        "$view" | Should -Match $address
        "$view" | Should -Not -Match $server.Password
    }

    It 'shows no password when -Credential is wrong' {
        $wrong = [pscredential]::new('tester', (ConvertTo-SecureString 'wrong-s3cret' -AsPlainText))
        $failure = Get-Failure { Revoke-TrustCredential $token -Store "postgresql://$address" -Credential $wrong -ErrorAction Stop }
        "$failure" | Should -Match 'password authentication failed'
        $failure | Get-Error | Out-String -Width 1000 | Should -Not -Match 's3cret'
    }

    It 'shows no password for <_>' -ForEach @(
        'postgresql://tester:s3cret@{0}', 'postgresql://tester:s3cret#x@{0}', 'postgresql://tester:s3cret/x@{0}', 'postgresql://tester:s3cret@'
        'postgresql://tester@{0}?password=s3cret', 'postgresql:/tester:s3cret@{0}', 'postgresq://tester:s3cret@{0}', 'Host={0};Password=s3cret'
    ) {
        $location = $_ -f $address
        $failure = Get-Failure { Revoke-TrustCredential $token -Store $location -ErrorAction Stop }
        $failure.FullyQualifiedErrorId | Should -Match '^(StoreUnavailable|InvalidArgument),'
        "$($failure.Exception) $($failure.TargetObject) $($failure.CategoryInfo)" | Should -Not -Match 's3cret'
        $decision = Test-Biscuit $other @check -Revocation $location -ErrorAction SilentlyContinue -ErrorVariable failures
        $decision.Outcome | Should -Be 'Error'
        "$($decision.Reason) $($failures.Exception) $($failures.TargetObject)" | Should -Not -Match 's3cret'
    }

    It 'denies while the server is down, and recovers with the same object' {
        $store = Get-TrustRevocationStore -Store "postgresql://$address" -Credential $credential
        (Test-Biscuit $other @check -Revocation $store).Outcome | Should -Be 'Allowed'
        Stop-PostgreSql $server
        try {
            $decision = Test-Biscuit $other @check -Revocation $store
            $decision.Outcome | Should -Be 'Error'
            $decision.Reason | Should -Match 'not available'
            { Revoke-TrustCredential $other -Store $store -ErrorAction Stop } | Should -Throw -ErrorId 'StoreUnavailable,*'
        }
        finally {
            Start-PostgreSql $server
        }
        ($token, $other | Test-Biscuit @check -Revocation $store).Outcome | Should -Be 'Revoked', 'Allowed'
    }

    It 'answers the first check after a crash that it did not see' {
        (Test-Biscuit $other @check -Revocation $url).Outcome | Should -Be 'Allowed'
        Stop-PostgreSql $server immediate
        Start-PostgreSql $server
        (Test-Biscuit $token @check -Revocation $url).Outcome | Should -Be 'Revoked'
    }

    It 'still opens a frozen dump of schema version 1, and takes new records' {
        $restored = New-PostgreSqlDatabase $server
        $null = Invoke-PostgreSql $server ($restored -replace '.*/') (Get-Content "$RepositoryRoot/tests/Data/revocation/store-v1.sql" -Raw)

        $record = Get-TrustRevocation -InputObject ('ab' * 64) -Store $restored
        $record.Kind, $record.Reason | Should -Be 'Biscuit', 'frozen'
        Revoke-TrustCredential $token -Store $restored
        Get-TrustRevocation -Store $restored | Should -HaveCount 2
    }
}

Describe 'A PostgreSQL store over TLS' -Skip:$skipPostgreSql {
    BeforeAll {
        $server = New-PostgreSql
        $url = New-PostgreSqlDatabase $server
        foreach ($name in 'stranger', 'server') {
            $rsa = [Security.Cryptography.RSA]::Create(2048)
            $request = [Security.Cryptography.X509Certificates.CertificateRequest]::new("CN=$name", $rsa, 'SHA256', [Security.Cryptography.RSASignaturePadding]::Pkcs1)
            Set-Content "$TestDrive/$name.crt" $request.CreateSelfSigned([datetime]::Now.AddDays(-1), [datetime]::Now.AddDays(1)).ExportCertificatePem()
        }
        Set-Content "$TestDrive/garbage.crt" 'not a certificate'
        $data = "$($server.Folder)/data"
        Copy-Item "$TestDrive/server.crt" $data
        Set-Content "$data/server.key" $rsa.ExportPkcs8PrivateKeyPem()
        if (-not $IsWindows) { chmod 600 "$data/server.key" }
        if ($server.IsRoot) { chown postgres "$data/server.key" "$data/server.crt" }
        Add-Content "$data/postgresql.conf" 'ssl = on'
        Stop-PostgreSql $server
        Start-PostgreSql $server
        Revoke-TrustCredential $token -Store $url
    }
    AfterAll { if ($server) { Remove-PostgreSql $server } }

    It 'gives <Outcome> for <Options>' -ForEach @(
        @{ Outcome = 'Allowed'; Options = 'sslmode=require' }
        @{ Outcome = 'Allowed'; Options = 'sslmode=require&sslrootcert={0}/server.crt' }
        @{ Outcome = 'Error'; Options = 'sslmode=require&sslrootcert={0}/stranger.crt' }
        @{ Outcome = 'Error'; Options = 'sslrootcert={0}/stranger.crt' }
        @{ Outcome = 'Error'; Options = 'sslrootcert={0}/missing.crt' }
        @{ Outcome = 'Error'; Options = 'sslrootcert={0}/garbage.crt' }
        @{ Outcome = 'Error'; Options = 'sslrootcert=system' }
        @{ Outcome = 'Error'; Options = 'sslmode=verify-full&sslrootcert={0}/server.crt' }
    ) {
        $decision = Test-Biscuit $other @check -Revocation ("${url}?$Options" -f [uri]::EscapeDataString($TestDrive)) -ErrorAction Stop
        $decision.Outcome | Should -Be $Outcome
        if (-not $decision) { $decision.Reason | Should -BeLike 'revocation cannot be checked*' }
    }

    It 'refuses a number for sslmode' {
        { Get-TrustRevocationStore "${url}?sslmode=1" -ErrorAction Stop } | Should -Throw -ErrorId 'InvalidArgument,*'
    }
}

Describe 'A frozen SQLite store of schema version 1' {
    It 'still gives the same ids and records, and takes new ones' {
        $store = Copy-Item "$RepositoryRoot/tests/Data/revocation/store-v1.db" $TestDrive -PassThru
        $record = Get-TrustRevocation -InputObject ('ab' * 64) -Store $store
        $record.Kind, $record.RevokedAt.ToString('o'), $record.Reason, $record.RevokedBy | Should -Be 'Biscuit', '2025-03-04T05:06:07.0000000Z', 'frozen', 'security'
        (Get-TrustRevocation -InputObject "ed25519/58$('66' * 31)" -Store $store).Kind | Should -Be 'Key'
        Revoke-TrustCredential $token -Store $store
        Get-TrustRevocation -Store $store | Should -HaveCount 3
    }
}
