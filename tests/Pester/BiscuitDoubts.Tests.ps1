BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath

    $key = New-TrustKey
    $ann = New-Biscuit $key 'user("ann"); uid(1042); right("backups", "read"); right("logs", "write");'
    $byRight = 'allow if resource($r), operation($o), right($r, $o);'
    $quiet = @{ WarningVariable = 'warnings'; WarningAction = 'SilentlyContinue' }

    function Ask($Authorizer, $Fact, $Token = $ann, [hashtable] $More = @{}) {
        Test-Biscuit $Token -PublicKey $key.PublicKey -Authorizer $Authorizer -Fact $Fact -WarningAction Ignore @More
    }
}

Describe 'A slip in -Fact' {
    It 'is an Error under <Policy>' -ForEach @(
        @{ Policy = 'deny if operation("delete")'; Fact = @{ Operation = 'delete' }; Named = "'Operation' means 'operation'" }
        @{ Policy = 'reject if operation("delete")'; Fact = @{ OPERATION = 'delete' }; Named = "'OPERATION'" }
        @{ Policy = 'bad($o) <- operation($o); deny if bad("x")'; Fact = @{ Operation = 'x' }; Named = "'Operation'" }
        @{ Policy = 'check all tag($t), $t != "x"'; Fact = @{ tag = 'a' }, @{ Tag = 'x' }; Named = "'Tag'" }
        @{ Policy = 'deny if port(22)'; Fact = @{ port = '22' }; Named = 'string "22" in port("22") means the integer 22' }
        @{ Policy = 'deny if port(22)'; Fact = @{ port = ' 022' }; Named = 'the integer 22' }
        @{ Policy = 'deny if port("22")'; Fact = @{ port = 22 }; Named = 'the string "22"' }
        @{ Policy = 'deny if guest(true)'; Fact = @{ guest = 'True' }; Named = 'the bool true' }
        @{ Policy = 'deny if guest("True")'; Fact = @{ guest = $true }; Named = 'the string "True"' }
        @{ Policy = 'deny if day(2030-01-31T00:00:00Z)'; Fact = @{ day = '2030-01-31' }; Named = 'the date' }
        @{ Policy = 'deny if day("2030-01-31")'; Fact = @{ day = [DateTimeOffset] '2030-01-31T00:00:00Z' }; Named = 'the string' }
        @{ Policy = 'deny if hash(hex:0aff)'; Fact = @{ hash = '0AFF' }; Named = 'the bytes' }
        @{ Policy = 'deny if hash("0AFF")'; Fact = @{ hash = [byte[]] (10, 255) }; Named = 'the string' }
        @{ Policy = 'deny if to("db", 22)'; Fact = @{ to = , @('db', '22') }; Named = 'to("db", "22")' }
        @{ Policy = 'deny if port($p), $p == 22'; Fact = @{ port = '22' }; Named = 'integer 22' }
        @{ Policy = 'check if port($p), $p != 22'; Fact = @{ port = '22' }; Named = 'integer 22' }
        @{ Policy = 'check all port($p), !{22, 23}.contains($p)'; Fact = @{ port = '80', '23' }; Named = 'integer 23' }
        @{ Policy = 'deny if port($p), ["22"].contains($p)'; Fact = @{ port = 22 }; Named = 'string "22"' }
        @{ Policy = 'deny if port($p), [22].any($b -> $b == $p)'; Fact = @{ port = '22' }; Named = 'integer 22' }
        @{ Policy = 'deny if port($p), {22: "ssh"}.get($p) != null'; Fact = @{ port = '22' }; Named = 'integer 22' }
        @{ Policy = 'deny if to($t), $t.get("port") == 22'; Fact = @{ to = @{ port = '22' } }; Named = 'integer 22' }
        @{ Policy = 'deny if port($p), $p == 20 + 2'; Fact = @{ port = '22' }; Named = 'integer 22' }
        @{ Policy = 'deny if port($p), ($p < 1024).try_or(false)'; Fact = @{ port = '22' }; Named = 'integer 22' }
        @{ Policy = 'blocked(22); deny if port($p), blocked($p)'; Fact = @{ port = '22' }; Named = 'integer 22' }
        @{ Policy = 'deny if uid($u), banned($u)'; Fact = @{ banned = '7', '1042' }; Named = 'integer 1042' }
        @{ Policy = 'deny if owner($u), approver($u)'; Fact = @{ owner = 7; approver = '7' }; Named = 'integer 7' }
        @{ Policy = 'deny if port(22)'; Fact = @{ Port = '22' }; Named = "'Port' means 'port' and the string" }
        @{ Policy = 'deny if a(1), b(2), c("x")'; Fact = @{ a = '1'; b = '2'; C = 'x' }; Named = "'C'" }
        @{ Policy = 'allow if a(1); deny if b(2)'; Fact = @{ a = '1'; b = '2' }; Named = 'integer 2' }
        @{ Policy = 'deny if time($t), $t > 2090-01-01T00:00:00Z'; Fact = @{ Time = '2091-01-01' }; Named = "'Time'" }
    ) {
        $text = "$Policy; allow if true;"
        $decisions = @(
            Ask $text $Fact
            Ask (New-BiscuitAuthorizer $text) $Fact
            Test-BiscuitAuthorizer -Block 'uid(1042);' -Authorizer $text -Fact $Fact
            $ann, $ann | Test-Biscuit -PublicKey $key.PublicKey -Authorizer $text -Fact $Fact -ThrottleLimit 2
        )

        $decisions.Outcome | Should -Be (@('Error') * 5)
        $decisions.Reason | Should -BeLike "*$Named*"
    }

    It 'keeps the answer <Outcome> under <Policy>' -ForEach @(
        @{ Policy = 'deny if operation("delete"); allow if true'; Fact = @{ Operation = 'read' }; Outcome = 'Allowed' }
        @{ Policy = 'deny if port(22); allow if true'; Fact = @{ port = '80' }; Outcome = 'Allowed' }
        @{ Policy = 'allow if port(22); deny if port($p), $p != "22"; allow if true'; Fact = @{ Port = 22 }; Outcome = 'Allowed' }
        @{ Policy = 'deny if role("x"); allow if Role("x")'; Fact = @{ Role = 'x' }; Outcome = 'Allowed' }
        @{ Policy = 'deny if id(1); allow if id("1")'; Fact = @{ id = '1' }; Outcome = 'Allowed' }
        @{ Policy = 'deny if port(22); allow if room($r), $r.starts_with("2")'; Fact = @{ room = '22' }; Outcome = 'Allowed' }
        @{ Policy = 'deny if b(7), c(1); allow if a($x), b($x)'; Fact = @{ a = '7'; b = '7' }; Outcome = 'Allowed' }
        @{ Policy = 'allow if time($t), $t > 2020-01-01T00:00:00Z'; Fact = @{ Time = 'noon' }; Outcome = 'Allowed' }
        @{ Policy = 'allow if operation("read")'; Fact = @{ Operation = 'read' }; Outcome = 'Denied' }
        @{ Policy = 'allow if port(22)'; Fact = @{ port = '22' }; Outcome = 'Denied' }
    ) {
        (Ask $Policy $Fact).Outcome | Should -Be $Outcome
    }

    It 'is held against the checks of the token, whatever the authorizer reads' {
        $token = $ann | Add-BiscuitBlock -Datalog 'reject if operation("delete"); reject if port(22);'

        (Ask 'allow if Operation($o);' @{ Operation = 'delete' } $token).Outcome | Should -Be Error
        (Ask 'allow if Operation($o);' @{ Operation = 'read' } $token).Outcome | Should -Be Allowed
        (Ask 'allow if port("22");' @{ port = '22' } $token).Outcome | Should -Be Error
    }

    It 'cannot be hidden by a holder who appends a block with the given spelling' {
        $token = $ann | Add-BiscuitBlock -Datalog 'check if Operation($o) or port("22");'

        (Ask 'deny if operation("delete"); allow if true;' @{ Operation = 'delete' } $token).Outcome | Should -Be Error
        (Ask 'deny if port(22); allow if true;' @{ port = '22' } $token).Outcome | Should -Be Error
    }

    It 'is found among many harmless ones, which alone change nothing' {
        $known = (1..200).ForEach{ "known($_);" } -join ' '
        $policy = "$known deny if port(`$p), known(`$p), `$p == 200; allow if true;"

        (Ask $policy @{ port = [string[]] (1..200) }).Outcome | Should -Be Error
        (Ask $policy @{ port = [string[]] (1..199) }).Outcome | Should -Be Allowed
    }

    It 'is found in the facts of a prepared authorizer' {
        $policy = 'deny if uid($u), banned($u); deny if level(3); allow if true;'
        $outcomes = @{ banned = '7', '1042' }, @{ Banned = 1042 }, @{ level = '3' }, @{ banned = '7' } | ForEach-Object {
            (Ask (New-BiscuitAuthorizer $policy -Fact $_ -WarningAction Ignore) @{}).Outcome
        }

        $outcomes | Should -Be Error, Error, Error, Allowed
    }

    It 'is an Error when the other reading does not fit in -MaxSteps' {
        $policy = 'deny if operation("delete"); allow if true;'

        (Ask $policy @{ operation = 'read' } -More @{ MaxSteps = 60 }).Outcome | Should -Be Allowed
        (Ask $policy @{ Operation = 'read' } -More @{ MaxSteps = 60 }).Reason | Should -BeLike "*'Operation'*MaxSteps*"
    }

    It 'repeats no call of a host function' {
        $used = [Collections.Generic.List[string]]::new()
        $functions = @{ Function = @{ fresh = { param($nonce) $nonce -notin $used; $used.Add($nonce) } } }
        $policy = 'check if nonce($n), $n.extern::fresh(); deny if operation("delete"); allow if true;'

        (Ask $policy @{ nonce = 'n1'; Operation = 'read'; resource = 'a', 'b' } -More $functions).Outcome | Should -Be Allowed
        $used | Should -Be 'n1'
    }
}

Describe 'Warnings of a guard' {
    It 'names the part of a request that alone is not allowed: <Named>' -ForEach @(
        @{ Fact = @{ resource = 'backups', 'payroll'; operation = 'read' }; Named = 'resource("payroll")' }
        @{ Fact = @{ resource = 'backups'; operation = 'read', 'delete' }; Named = 'operation("delete")' }
        @{ Fact = @{ resource = 'backups', 'logs'; operation = 'read', 'write' }; Named = 'resource("backups") with operation("write")' }
    ) {
        $decisions = $ann, $ann | Test-Biscuit -PublicKey $key.PublicKey -Authorizer $byRight -Fact $Fact -ThrottleLimit 2 @quiet

        $decisions.Outcome | Should -Be Allowed, Allowed
        $decisions[1].Warnings | Should -BeLike "*$Named alone*"
        $warnings.Message | Should -Be $decisions[0].Warnings
    }

    It 'is an empty list of text on any decision with nothing to say' {
        $decisions = @(
            Ask 'allow if resource($r), right($r, $o);' @{ resource = 'backups', 'logs' }
            Ask $byRight @{ resource = 'a', 'b' }
            Ask $byRight @{} 'not a token'
            Ask 'not Datalog' @{} -More @{ ErrorAction = 'Ignore' }
        )

        $decisions.Outcome | Should -Be Allowed, Denied, Invalid, Error
        $decisions | ForEach-Object { $_.Warnings -is [string[]] -and $_.Warnings.Count -eq 0 | Should -BeTrue }
    }

    It 'leaves the caller its decision when warnings are set to stop' {
        $run = Invoke-FreshPwsh {
            Import-Module TrustTools
            $request = @{ Authorizer = 'allow if resource("a");'; Fact = @{ resource = 'a', 'b' } }
            if (Test-BiscuitAuthorizer @request -WarningAction Stop) { 'first' }
            $WarningPreference = 'Stop'
            if (Test-BiscuitAuthorizer @request) { 'second' }
        }

        $run.ExitCode | Should -Be 0
        $run.Output -notmatch 'alone' | Should -Be first, second
        ($run.Output -match 'alone').Count | Should -Be 2
    }

    It 'tells of a fact that was damaged by its encoding' {
        (Ask 'allow if true;' @{ user = "Jos$([char] 0xFFFD)" }).Warnings | Should -BeLike "*'user'*U+FFFD*"
    }
}

Describe 'A string parameter before .contains()' {
    It 'gets one warning from <Command>, and a list gets none' -ForEach @(
        @{ Command = 'New-Biscuit'; Run = { 1, 2 | New-Biscuit $key $check @args } }
        @{ Command = 'Add-BiscuitBlock'; Run = { $ann, $ann | Add-BiscuitBlock -Datalog $check @args } }
        @{ Command = 'New-BiscuitAuthorizer'; Run = { New-BiscuitAuthorizer $check @args } }
        @{ Command = 'New-BiscuitThirdPartyBlock'; Run = { $ann | New-BiscuitThirdPartyRequest | New-BiscuitThirdPartyBlock -PrivateKey $key -Datalog $check @args } }
        @{ Command = 'Test-Biscuit'; Run = { $ann, $ann | Test-Biscuit -PublicKey $key.PublicKey -Authorizer $check @args } }
        @{ Command = 'Test-BiscuitAuthorizer'; Run = { Test-BiscuitAuthorizer -Block $check -Authorizer 'allow if true;' @args } }
        @{ Command = 'Invoke-BiscuitQuery'; Run = { Invoke-BiscuitQuery $ann -PublicKey $key.PublicKey -Rule 'u($u) <- user($u), ({ok}).contains($u)' @args } }
    ) {
        $check = 'check if resource($r), {ok}.contains($r);'
        $isWarning = { $_ -is [Management.Automation.WarningRecord] }

        $said = @(& $Run -Parameter @{ ok = 'prod-db' } 3>&1).Where($isWarning)
        $said.Count | Should -Be 1
        $said[0].Message | Should -BeLike '*{ok}.contains()*'
        @(& $Run -Parameter @{ ok = @('prod-db') } 3>&1).Where($isWarning) | Should -BeNullOrEmpty
    }
}

Describe 'Issuing' {
    It 'fails only the row that is <Kind>' -ForEach @(
        @{ Kind = 'blank'; Row = 'UPN,Team', ',' | ConvertFrom-Csv; Said = '*blank*' }
        @{ Kind = 'spaces'; Row = @{ UPN = " $([char] 0x200B)"; Team = ' ' }; Said = '*blank*' }
        @{ Kind = 'null'; Row = $null; Said = '*blank*' }
        @{ Kind = 'blank wherever it is used'; Row = @{ UPN = ''; Team = 'ops' }; Said = "*blank in 'UPN'*" }
        @{ Kind = 'damaged'; Row = [pscustomobject] @{ UPN = "Jos$([char] 0xFFFD)" }; Said = "*'UPN'*U+FFFD*" }
        @{ Kind = 'damaged in a list'; Row = @{ UPN = 'a', "b$([char] 0xFFFD)" }; Said = '*U+FFFD*' }
    ) {
        foreach ($threads in 1, 2) {
            $tokens = @{ UPN = 'ann' }, $Row, @{ UPN = 'bob' } |
                New-Biscuit $key 'user({UPN});' -ThrottleLimit $threads -ErrorVariable problems -ErrorAction SilentlyContinue

            $tokens.Blocks.Source.Trim() | Should -Be 'user("ann");', 'user("bob");'
            $problems.Count | Should -Be 1
            "$problems" | Should -BeLike $Said
        }
    }

    It 'refuses a piped property in quotes: <_>' -ForEach 'user("{UPN}");', 'user({UPN}); home("/home/{upn}/");' {
        { @{ UPN = 'ann' } | New-Biscuit $key $_ -ErrorAction Stop } | Should -Throw '*{UPN}*quotes*'
    }

    It 'lets other braces in quotes be' {
        @{ L = 'ann' } | New-Biscuit $key 'user({L}); route("/{id}"); check if user($u), $u.matches("\\p{L}{3}");' @quiet |
            Should -Not -BeNullOrEmpty
        $warnings | Should -BeNullOrEmpty
    }

    It 'issues with one warning like <Said>' -ForEach @(
        @{ Said = "*'ExpiresAt' is not used*"; Run = { 'UPN,ExpiresAt', 'a,2031-01-01', 'b,2031-01-01' | ConvertFrom-Csv | New-Biscuit $key 'user({UPN});' } }
        @{ Said = "*'Valid until' is not used*"; Run = { @{ 'Valid until' = '2031-01-01' } | New-Biscuit $key -ExpiresIn 1d } }
        @{ Said = "*'Team' is blank*"; Run = { 'UPN,Team,Site', 'a,,x', 'b,,x' | ConvertFrom-Csv | New-Biscuit $key 'user({UPN}); team({Team});' } }
        @{ Said = '*{u} is blank*'; Run = { $ann | Add-BiscuitBlock -Datalog 'check if user($u), $u.starts_with({u});' -Parameter @{ u = '' } } }
        @{ Said = "*'user' is blank*"; Run = { New-Biscuit $key -Fact @{ user = '' } } }
        @{ Said = '*{u} holds U+FFFD*'; Run = { New-Biscuit $key 'user({u});' -Parameter @{ u = "a$([char] 0xFFFD)" } } }
        @{ Said = "*'user' holds U+FFFD*"; Run = { New-Biscuit $key -Fact @{ user = "a$([char] 0xFFFD)" } } }
        @{ Said = '*{u} stands inside quotes*'; Run = { New-Biscuit $key 'user({u}); home("/{u}");' -Parameter @{ u = 'a' } } }
        @{ Said = "*never the fact 'Role'*"; Run = { New-Biscuit $key 'reject if role("guest");' -Fact @{ Role = 'guest' } } }
        @{ Said = "*never the fact 'Banned'*"; Run = { New-BiscuitAuthorizer 'deny if banned("a");' -Fact @{ Banned = 'a' } } }
        @{ Said = '*still expires*'; Run = { 1, 2 | New-Biscuit $key -ExpiresIn 1d | Add-BiscuitBlock -ExpiresIn 90d } }
        @{ Said = '*still expires*'; Run = { New-Biscuit $key -ExpiresIn 1d | Add-BiscuitBlock -Datalog 'check if time($t), $t < 2099-01-01T00:00:00Z;' } }
        @{ Said = '*still expires at 2031*'; Run = { New-Biscuit $key 'check if time($t), $t < 2031-01-01T00:00:00Z;' -ExpiresAt 2032-01-01 } }
    ) {
        $warned, $made = @(& $Run 3>&1).Where({ $_ -is [Management.Automation.WarningRecord] }, 'Split')

        $made.Count | Should -BeGreaterThan 0
        $warned.Count | Should -Be 1
        $warned[0].Message | Should -BeLike $Said
    }

    It 'says nothing of an expiry column that is used, or an expiry that is earlier' {
        $said = & {
            @{ ExpiresAt = [datetime] '2031-01-01' } | New-Biscuit $key 'check if time($t), $t <= {ExpiresAt};' |
                Add-BiscuitBlock -ExpiresAt 2030-01-01 | Add-BiscuitBlock -ExpiresAt 2030-01-01 | Out-Null
        } 3>&1

        $said | Should -BeNullOrEmpty
    }
}

Describe 'The search for slips of type' {
    It 'keeps its doubt when an appended block joins two columns: <Authority> <Policy>' -ForEach @(
        @{ Authority = 'user("ann");'; Policy = 'deny if port(22), ticket("22"); allow if true;' }
        @{ Authority = 'user("ann");'; Policy = 'deny if port(22), ticket($t), $t.length() == 2; allow if true;' }
        @{ Authority = 'reject if port(22), ticket("22");'; Policy = 'allow if true;' }
    ) {
        $blocks = $Authority, 'check if port($same), ticket($same) or true;'
        $decision = Test-BiscuitAuthorizer -Authorizer $Policy -Block $blocks -Fact @{ port = '22'; ticket = '22' }
        $decision.Outcome | Should -Be 'Error'
        $decision.Reason | Should -BeLike '*means the integer 22*'
    }

    It 'finds the text that an integer misses in <Policy>' -ForEach @(
        @{ Policy = 'shut("22"); deny if port($p), shut($p);' }
        @{ Policy = 'shut("22") <- user($u); deny if port($p), shut($p);' }
        @{ Policy = 'deny if port($p), ["22"].any($shut -> $shut == $p);' }
        @{ Policy = 'deny if port($p), $p == "" + "22";' }
    ) {
        $request = @{ Authorizer = "$Policy allow if true;"; Fact = @{ port = 22; user = 'ann' } }
        (Test-BiscuitAuthorizer @request).Outcome | Should -Be 'Error'
    }
}
