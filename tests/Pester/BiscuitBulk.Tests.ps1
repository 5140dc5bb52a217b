BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath

    $key = New-TrustKey
    $rows = 1..600 | ForEach-Object { @{ n = $_ } }
    $even = 'allow if n($n), $n / 2 * 2 == $n;'
}

Describe '-ThrottleLimit' {
    It 'issues in order, and fails only the row that is wrong' {
        $tokens = $rows[0..299] + @{ n = 1.5 } + $rows[300..599] | New-Biscuit $key 'n({n});' -ThrottleLimit 4 -ErrorVariable problems -ErrorAction SilentlyContinue

        $tokens.Blocks.Source.Trim() | Should -Be $rows.ForEach{ "n($($_.n));" }
        $problems.Count | Should -Be 1
    }

    It 'reports a wrong row in its place, so that stopping there keeps the tokens before it' {
        $mixed = $rows[0..299] + @{ n = 1.5 } + $rows[300..599]
        $issued = [Collections.Generic.List[object]]::new()

        ($mixed | New-Biscuit $key 'n({n});' -ThrottleLimit 4 -ErrorAction Continue 2>&1)[300] | Should -BeOfType Management.Automation.ErrorRecord
        { $mixed | New-Biscuit $key 'n({n});' -ThrottleLimit 4 -ErrorAction Stop | ForEach-Object { $issued.Add($_) } } | Should -Throw
        $issued.Count | Should -Be 300
    }

    It 'reports a failure of signing for each row' {
        1..3 | New-Biscuit (New-TrustKey Rsa -KeySize 2048) -ThrottleLimit 2 -ErrorVariable problems -ErrorAction SilentlyContinue | Should -BeNullOrEmpty
        $problems.FullyQualifiedErrorId -replace ',.*' | Should -Be (@('UnsupportedKey') * 3)
    }

    It 'gives the decisions of one thread, in their order, for a <_> root' -ForEach 'Ed25519', 'P256' {
        $root = New-TrustKey $_
        $tokens = $rows | New-Biscuit $root 'n({n});' -ThrottleLimit 3
        $requests = $tokens[0..199] + 'garbage' + $null + 5 + $tokens[200..599].ForEach{ "$_" }
        $one, $four = 1, 4 | ForEach-Object { , @($requests | Test-Biscuit -PublicKey $root -Authorizer $even -ThrottleLimit $_) }

        $four.Reason | Should -Be $one.Reason
        $four.Where{ $_ }.Count | Should -Be 300
        $four[199..203].Outcome | Should -Be 'Allowed', 'Invalid', 'Invalid', 'Invalid', 'Denied'
    }

    It 'reads a buffer before the script reuses it' {
        $tokens = $rows[0..99] | New-Biscuit $key 'n({n});' | ForEach-Object { , [byte[]] ($_ | Export-Biscuit -Raw) }
        $buffer = [byte[]]::new($tokens[0].Length)
        $decisions = $tokens | ForEach-Object { $_.CopyTo($buffer, 0); , $buffer } | Test-Biscuit -PublicKey $key -Authorizer $even -ThrottleLimit 2

        $decisions.Allowed | Should -Be (1..100).ForEach{ $_ % 2 -eq 0 }
    }

    It 'still runs host functions and checks revocation' {
        $tokens = $rows[0..99] | New-Biscuit $key 'n({n});'
        $tokens[41] | Revoke-TrustCredential -Store "$TestDrive/revoked.db" | Out-Null
        $ask = @{ PublicKey = $key; ThrottleLimit = 4 }

        ($tokens | Test-Biscuit @ask -Authorizer 'allow if n($n), $n.extern::small();' -Function @{ small = { $args[0] -le 7 } }).Where{ $_ }.Count | Should -Be 7
        ($tokens | Test-Biscuit @ask -Authorizer 'allow if true;' -Revocation "$TestDrive/revoked.db").Outcome | Should -Be (0..99).ForEach{ $_ -eq 41 ? 'Revoked' : 'Allowed' }
    }

    It 'leaves the thread pool free to refresh a list from the web' {
        $run = Invoke-FreshPwsh -ArgumentList $PSScriptRoot, $TestDrive {
            . "$($args[0])/Support/WebServer.ps1"
            $key, $store, $folder = (New-TrustKey), "$($args[1])/web.db", "$($args[1])/web"
            $tokens = 1..100 | New-Biscuit $key
            $null = Get-TrustRevocationStore $store -Create
            $tokens[41] | Revoke-TrustCredential -Store $store | Out-Null
            Publish-TrustRevocationList -Store $store -PrivateKey $key -Path $folder -ExpiresIn 1h | Out-Null
            $list = Import-TrustRevocationList -Uri ([TestWeb.StaticServer]::new($folder).Uri) -PublicKey $key -RefreshInterval ([timespan]::FromTicks(1))

            # No more threads than one a core, so that a pool full of waiting jobs stays full.
            $null = [Threading.ThreadPool]::SetMaxThreads([Environment]::ProcessorCount, [Environment]::ProcessorCount)
            ($tokens | Test-Biscuit -PublicKey $key -Authorizer 'allow if true;' -Revocation $list -ThrottleLimit 256).Outcome
        }

        $run.Output | Should -Be (0..99).ForEach{ $_ -eq 41 ? 'Revoked' : 'Allowed' }
    }

    It 'counts the same coverage as one thread' {
        Set-Content "$TestDrive/even.datalog" 'half($n) <- n($n), $n <= 50;', 'check if n($n), $n > 10;', $even
        $tokens = $rows[0..99] | New-Biscuit $key 'n({n});'
        $one, $four = foreach ($threads in 1, 4) {
            (Measure-TrustCoverage { $null = $tokens | Test-Biscuit -PublicKey $key -AuthorizerPath "$TestDrive/even.datalog" -ThrottleLimit $threads }).Items | ConvertTo-Json
        }

        $four | Should -Be $one
        $four | Should -Match '\b90\b'
    }

    It 'stops early with the pipeline' {
        (1..1000000 | New-Biscuit $key -ThrottleLimit 2 | Test-Biscuit -PublicKey $key -Authorizer 'allow if true;' -ThrottleLimit 2 | Select-Object -First 3).Count | Should -Be 3
    }

    It 'denies when it is <_>' -ForEach 0, 'many' {
        (Test-Biscuit (New-Biscuit $key) -PublicKey $key -Authorizer 'allow if true;' -ThrottleLimit $_ -ErrorAction Ignore).Outcome | Should -Be 'Error'
    }
}

Describe 'The default limits' {
    It 'admit the closure of a chain of 1,000' {
        $authorizer = -join (1..999).ForEach{ "edge($_, $($_ + 1));" } + 'path($a, $b) <- edge($a, $b); path($a, $c) <- path($a, $b), edge($b, $c); allow if path(1, 1000);'

        # The clock is only a backstop, and a busy machine would reach it.
        (Test-Biscuit (New-Biscuit $key) -PublicKey $key -Authorizer $authorizer -Timeout 1h).Outcome | Should -Be 'Allowed'
    }
}

Describe 'TRUSTTOOLS_NO_LIBSODIUM' {
    It 'set to <Value> loads <Library>' -ForEach @{ Value = '1'; Library = 'BouncyCastle' }, @{ Value = '0'; Library = 'libsodium' }, @{ Value = 'False'; Library = 'libsodium' } {
        $run = Invoke-FreshPwsh -ArgumentList $Value {
            $env:TRUSTTOOLS_NO_LIBSODIUM = $args[0]
            $key = New-TrustKey
            (New-Biscuit $key | Test-Biscuit -PublicKey $key -Authorizer 'allow if true;').Outcome
            @((Get-Process -Id $PID).Modules.FileName; [AppDomain]::CurrentDomain.GetAssemblies().FullName) -match 'libsodium|^BouncyCastle' -replace '.*(libsodium|BouncyCastle).*', '$1'
        }

        $run.Output | Should -Be 'Allowed', $Library
    }
}
