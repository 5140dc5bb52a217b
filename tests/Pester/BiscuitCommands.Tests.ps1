BeforeAll {
    Import-Module "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1"
    $key = New-TrustKey
    $allow = @{ PublicKey = $key; Authorizer = 'allow if true' }
    function Copy-BySerializing($Value) { [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($Value)) }
}

Describe 'New-Biscuit' {
    It 'writes a parameter as the term <Term>' -ForEach @(
        @{ Value = '"); admin(true); //'; Term = '"\"); admin(true); //"' }
        @{ Value = ''; Term = '""' }
        @{ Value = 5.0; Term = '5' }
        @{ Value = $false; Term = 'false' }
        @{ Value = $null; Term = 'null' }
        @{ Value = [byte[]] (1, 171); Term = 'hex:01ab' }
        @{ Value = [datetimeoffset] '2030-01-01T02:00:00.9+02:00'; Term = '2030-01-01T00:00:00Z' }
        @{ Value = 1, @('a'); Term = '[1, ["a"]]' }
        @{ Value = [Collections.Generic.HashSet[string]] ('b', 'a'); Term = '{"a", "b"}' }
        @{ Value = @{ k = [pscustomobject] @{ n = 1 }; 2 = $true }; Term = '{2: true, "k": {"n": 1}}' }
    ) {
        (New-Biscuit -PrivateKey $key -Datalog 'v({p})' -Parameter @{ p = $Value }).Blocks[0].Source | Should -BeExactly "v($Term);`n"
    }

    It 'fills parameters in closures, collections and scopes' {
        $token = New-Biscuit -PrivateKey $key -Parameter @{ n = 1; k = $key } -Datalog 'check if [{n}].any($x -> {{n}: {{n}}}.get($x).contains({n})) trusting {k}'
        $token.Blocks[0].Source | Should -BeExactly "check if [1].any(`$x -> {1: {1}}.get(`$x).contains(1)) trusting $($key.PublicKey);`n"
        $token | Test-Biscuit @allow | Should -BeTrue
    }

    It 'refuses <Case>' -ForEach @(
        @{ Case = 'a missing parameter'; Options = @{ Datalog = 'a({x})' }; Message = '*{x}*' }
        @{ Case = 'a surplus parameter'; Options = @{ Datalog = 'a(1)'; Parameter = @{ x = 1 } }; Message = '*{x}*does not use*' }
        @{ Case = 'a fraction'; Options = @{ Fact = @{ x = 1.5 } }; Message = '*whole number*' }
        @{ Case = 'a fact name that is Datalog'; Options = @{ Fact = @{ 'a(1); b' = 1 } }; Message = '*name*' }
        @{ Case = 'a bare number of seconds'; Options = @{ ExpiresIn = 30 }; Message = '*unit*' }
        @{ Case = 'a null lifetime'; Options = @{ ExpiresIn = $null }; Message = '*unit*' }
        @{ Case = 'null Datalog'; Options = @{ Datalog = $null }; Message = '*null*' }
        @{ Case = 'an expiry that a time fact defeats'; Options = @{ Fact = @{ time = Get-Date }; ExpiresIn = '1h' }; Message = '*for ever*' }
        @{ Case = 'two sources'; Options = @{ Datalog = 'a(1)'; Path = 'a.dl' }; Message = '*together*' }
    ) {
        { New-Biscuit -PrivateKey $key @Options -ErrorAction Stop } | Should -Throw $Message
    }

    It 'turns -Fact lists into facts' {
        (New-Biscuit -PrivateKey $key -Fact @{ role = 'a', 'b'; right = , @('db', 1); none = @() }).Blocks[0].Source | Should -BeExactly "right(`"db`", 1);`nrole(`"a`");`nrole(`"b`");`n"
    }

    It 'mints one token for each piped object, and a bad one fails alone' {
        $rows = [pscustomobject] @{ Name = 'ann'; Other = 1 }, [pscustomobject] @{ Name = $null }, @{ name = 'bo' }
        $tokens = $rows | New-Biscuit -PrivateKey $key -Datalog 'user({name})' -ErrorVariable errors -ErrorAction SilentlyContinue
        $tokens.Blocks.Source | Should -Be "user(`"ann`");`n", "user(`"bo`");`n"
        $errors.FullyQualifiedErrorId | Should -BeLike 'MissingParameter,*'
    }

    It 'expires although the block trusts an earlier time fact' {
        $token = New-Biscuit -PrivateKey $key | Add-BiscuitBlock -Datalog 'time(2000-01-01T00:00:00Z)' | Add-BiscuitBlock -Datalog 'trusting previous;' -ExpiresAt '2020-01-01'
        $token.ExpiresAt.Year | Should -Be 2020
        $token | Test-Biscuit @allow | Should -BeFalse
    }

    It 'reads unquoted lifetimes' {
        $start = @{ PrivateKey = $key; Time = '2030-01-01T00:00:00Z' }
        $tokens = (New-Biscuit @start -ExpiresIn 90s), (New-Biscuit @start -ExpiresIn 15m), (New-Biscuit @start -ExpiresIn 8h), (New-Biscuit @start -ExpiresIn 30d)
        $tokens.ExpiresAt.ForEach{ $_.ToString('s') } | Should -Be '2030-01-01T00:01:30', '2030-01-01T00:15:00', '2030-01-01T08:00:00', '2030-01-31T00:00:00'
        $tokens[0] | Test-Biscuit @allow -Time '2030-01-01T00:01:30Z' | Should -BeTrue
        $tokens[0] | Test-Biscuit @allow -Time '2030-01-01T00:01:31Z' | Should -BeFalse
    }
}

Describe 'Tokens in transit' {
    BeforeAll { $token = New-Biscuit -PrivateKey $key -Datalog 'blob(hex:fbfffefbfffefbff00fbfffe00fbfffe)' -Context 'note' }

    It 'reads a token given as <Form>' -ForEach @(
        @{ Form = 'unpadded text'; Make = { Export-Biscuit $token -NoPadding } }
        @{ Form = 'a header'; Make = { " bearer  biscuit:$token`r`n" } }
        @{ Form = 'standard, folded base64'; Make = { [Convert]::ToBase64String((Export-Biscuit $token -Raw), 'InsertLineBreaks') -split "`r`n" } }
        @{ Form = 'raw bytes'; Make = { Export-Biscuit $token -Raw } }
        @{ Form = 'a SecureString'; Make = { Export-Biscuit $token -AsSecureString } }
        @{ Form = 'a copy from a job'; Make = { Copy-BySerializing $token } }
    ) {
        Test-Biscuit (& $Make) @allow | Should -BeTrue
    }

    It 'reads token and policy files saved as <_>' -ForEach 'utf8BOM', 'unicode', 'bigendianunicode', 'utf32' {
        "`r`n$token`r`n" | Set-Content TestDrive:/token.txt -Encoding $_
        "// é`r`n`r`nallow if blob(`$b);`r`n" | Set-Content TestDrive:/policy.dl -Encoding $_
        $decision = Import-Biscuit -Path TestDrive:/token.txt | Test-Biscuit -PublicKey $key -AuthorizerPath TestDrive:/policy.dl
        $decision.Reason | Should -BeLike 'allowed by *(policy.dl:3)*'
    }

    It 'is verified only with a key' {
        (Import-Biscuit "$token").Verified | Should -BeFalse
        (Import-Biscuit "$token" -PublicKey $key).Verified | Should -BeTrue
        (Import-Biscuit "$token").Blocks[0].Context | Should -Be 'note'
        { Import-Biscuit "$token" -PublicKey (New-TrustKey) -ErrorAction Stop } | Should -Throw -ErrorId 'InvalidSignature,*'
    }

    It 'overwrites only with -Force and honours -WhatIf' {
        Export-Biscuit $token -LiteralPath 'TestDrive:/t[1].bc' -WhatIf
        Test-Path -LiteralPath 'TestDrive:/t[1].bc' | Should -BeFalse
        Export-Biscuit $token -LiteralPath 'TestDrive:/t[1].bc'
        { Export-Biscuit $token -LiteralPath 'TestDrive:/t[1].bc' -ErrorAction Stop } | Should -Throw -ErrorId 'FileExists,*'
        Export-Biscuit $token -LiteralPath 'TestDrive:/t[1].bc' -Raw -Force
        "$(Import-Biscuit -LiteralPath 'TestDrive:/t[1].bc')" | Should -BeExactly "$token"
    }

    It 'cannot be extended once sealed' {
        $sealed = $token | Lock-Biscuit
        $sealed | Test-Biscuit @allow | Should -BeTrue
        { $sealed | Add-BiscuitBlock -Datalog 'a(1)' -ErrorAction Stop } | Should -Throw -ErrorId 'TokenSealed,*'
        { $sealed | New-BiscuitThirdPartyRequest -ErrorAction Stop } | Should -Throw -ErrorId 'TokenSealed,*'
    }
}

Describe 'Root keys' {
    BeforeAll {
        $old = New-TrustKey -Id 1 -ExpiresAt '2030-01-01T00:00:00Z'
        $new = New-TrustKey -Id 2 -Algorithm P256
        $old, $new | Export-TrustKeySet -Path TestDrive:/keys.json
        $check = @{ PublicKey = Import-TrustKeySet -Path TestDrive:/keys.json; Authorizer = 'allow if true' }
    }

    It 'rotates by id and honours expiry' {
        $tokens = (New-Biscuit -PrivateKey $old), (New-Biscuit -PrivateKey $new)
        $tokens.RootKeyId | Should -Be 1, 2
        ($tokens | Test-Biscuit @check -Time '2029-01-01').Outcome | Should -Be 'Allowed', 'Allowed'
        $later = $tokens | Test-Biscuit @check -Time '2031-01-01'
        $later.Outcome | Should -Be 'Invalid', 'Allowed'
        $later[0].Reason | Should -BeLike '*expired at 2030-01-01T00:00:00Z'
    }

    It 'names an unknown id' {
        (New-Biscuit -PrivateKey $new -RootKeyId 9 | Test-Biscuit @check).Reason | Should -BeLike '*id 9*1 and 2'
    }

    It 'keeps the expiry of a key nested in a job''s result' {
        $copy = Copy-BySerializing ([pscustomobject] @{ Key = $old.PublicKey })
        (New-Biscuit -PrivateKey $old | Test-Biscuit -PublicKey $copy.Key -Authorizer 'allow if true' -Time '2031-01-01').Reason | Should -BeLike '*expired*'
    }
}

Describe 'Third-party blocks' {
    It 'travel as text and fit only their token' {
        $partner = New-TrustKey -Algorithm P256
        $token = New-Biscuit -PrivateKey $key -Datalog 'check if group("ops") trusting {p}' -Parameter @{ p = $partner.PublicKey }
        $block = New-BiscuitThirdPartyBlock -Request "$($token | New-BiscuitThirdPartyRequest)" -PrivateKey $partner -Fact @{ group = 'ops' }
        $token | Add-BiscuitBlock -ThirdPartyBlock "$block" | Test-Biscuit @allow | Should -BeTrue
        $token | Add-BiscuitBlock -Fact @{ group = 'ops' } | Test-Biscuit @allow | Should -BeFalse
        { New-Biscuit -PrivateKey $key | Add-BiscuitBlock -ThirdPartyBlock $block -ErrorAction Stop } | Should -Throw '*another token*'
    }
}

Describe 'Authorizers, queries and snapshots' {
    BeforeAll {
        $token = New-Biscuit -PrivateKey $key -Datalog 'user("ann", 7, 2030-01-01T00:00:00Z, [hex:01]); check if false' | Add-BiscuitBlock -Datalog 'user("eve", 0, null, [])'
        $authorizer = New-BiscuitAuthorizer -Datalog 'level(7); senior($u) <- user($u, $n, $d, $l), level($n); allow if senior($u)'
    }

    It 'gives typed rows without authorizing' {
        $row = $token | Invoke-BiscuitQuery -PublicKey $key -Rule 'r($name, $n, $date, $list) <- user($name, $n, $date, $list)'
        $row.psobject.Properties.ForEach{ $_.Value.GetType().Name } | Should -Be 'String', 'Int64', 'DateTime', 'Object[]'
        ($token | Invoke-BiscuitQuery -PublicKey $key -Rule 'r($u) <- user($u, $a, $b, $c)' -AllBlocks).u | Should -Be 'ann', 'eve'
        { $token | Invoke-BiscuitQuery -PublicKey (New-TrustKey) -Rule 'r(1) <- true' -ErrorAction Stop } | Should -Throw -ErrorId 'InvalidSignature,*'
    }

    It 'keeps requests apart when threads share an authorizer' {
        $shared = New-BiscuitAuthorizer -Fact @{ even = (1..50).ForEach{ 2 * $_ } } -Datalog 'ok($n) <- n($n), even($n); allow if ok($n)'
        $plain = New-Biscuit -PrivateKey $key
        $allowed = 1..100 | ForEach-Object -Parallel { if (Test-Biscuit $using:plain -PublicKey $using:key -Authorizer $using:shared -Fact @{ n = $_ }) { $_ } }
        $allowed | Sort-Object | Should -Be (1..50).ForEach{ 2 * $_ }
    }

    It 'adds no second time fact' {
        (Test-Biscuit $token -PublicKey $key -Authorizer 'time(2020-01-01T00:00:00Z)').Facts.Where{ $_.Name -eq 'time' } | Should -HaveCount 1
    }

    It 'calls host functions, and a failing one is an Error' {
        $plain = New-Biscuit -PrivateKey $key
        $check = @{ Token = $plain; PublicKey = $key; Authorizer = 'allow if "a".extern::f(2) == "aa"' }
        Test-Biscuit @check -Function @{ f = { param($text, $count) $text * $count } } | Should -BeTrue
        foreach ($broken in { throw 'boom' }, { Write-Error 'boom'; 'aa' }, { }, { 'log'; 'aa' }, { break }) {
            (Test-Biscuit @check -Function @{ f = $broken } -ErrorAction Stop).Outcome | Should -Be 'Error'
        }
    }

    It 'restores the authorizer''s facts and rules from a snapshot' {
        $decision = Test-Biscuit $token -PublicKey $key -Authorizer $authorizer
        $decision | Export-BiscuitSnapshot -Path TestDrive:/run.snapshot -Raw
        $snapshot = Import-BiscuitSnapshot -Path TestDrive:/run.snapshot
        $snapshot.Facts.Source | Sort-Object | Should -Be ($decision.Facts.Source | Sort-Object)
        (Invoke-BiscuitQuery -Snapshot $snapshot -Rule 'r($u) <- senior($u)').u | Should -Be 'ann'
        (Test-Biscuit -Snapshot $snapshot).Reason | Should -Be "replayed from a snapshot, with no token verified: $($decision.Reason)"
    }

    It 'takes an authorizer from a policies snapshot or a job' {
        $senior = New-Biscuit -PrivateKey $key -Datalog 'user("bo", 7, 0, 0)'
        Test-Biscuit $senior -PublicKey $key -Authorizer ($authorizer | Export-BiscuitSnapshot | Import-BiscuitSnapshot) | Should -BeTrue
        Test-Biscuit $senior -PublicKey $key -Authorizer (Copy-BySerializing $authorizer) | Should -BeTrue
    }

    It 'opens the frozen token and snapshot' {
        $frozen = "$PSScriptRoot/../Data/biscuit"
        Import-Biscuit -Path "$frozen/frozen.token" | Test-Biscuit -PublicKey (Get-Content "$frozen/frozen.pub") -Authorizer 'allow if user("ann")' | Should -BeTrue
        (Test-Biscuit -Snapshot (Import-BiscuitSnapshot -Path "$frozen/frozen.snapshot")).MatchedPolicy.Source | Should -Be 'allow if user("ann")'
    }
}
