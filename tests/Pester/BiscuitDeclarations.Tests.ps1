BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath

    $key = New-TrustKey
    $policy = '
        // trusttools: request operation("read" | "write"), port(integer)?, urgent(bool)?, due(date)?, tag(string)*
        // trusttools: token user(string), group(string)*
        may("read") <- group("staff");
        deny if port(22);
        deny if urgent(true);
        deny if due($due), $due < 2030-02-01T00:00:00Z;
        allow if operation($operation), may($operation);'
    $staff = New-Biscuit -PrivateKey $key -Datalog 'user("ann"); group("staff");'

    function Test-Request($Fact, $Token = $staff, $Authorizer = $policy) {
        Test-Biscuit $Token -PublicKey $key.PublicKey -Authorizer $Authorizer -Fact $Fact -ErrorAction SilentlyContinue
    }
}

Describe 'The backups example' {
    BeforeAll {
        $check = @{
            PublicKey      = $key.PublicKey
            AuthorizerPath = "$RepositoryRoot/examples/policy-repository/policies/backups.datalog"
            Fact           = @{ operation = 'restore' }
            Time           = '2030-06-01'
        }
    }

    It 'refuses a restore with <Datalog>' -ForEach @(
        @{ Datalog = 'user("u"); group("operators"); operation("read");'; Reason = '*only the request may supply operation*' }
        @{ Datalog = 'user("u"); may("restore");'; Reason = '*only the authorizer may supply may*' }
        @{ Datalog = 'user("u"); group("g"); grant("g", "restore");'; Reason = '*only the authorizer may supply grant*' }
        @{ Datalog = 'user("u"); may($o) <- operation($o);'; Reason = '*has a rule for may*' }
    ) {
        $decision = New-Biscuit -PrivateKey $key -Datalog $Datalog | Test-Biscuit @check
        $decision.Outcome | Should -Be 'Invalid'
        $decision.Reason | Should -BeLike $Reason
    }

    It 'allows an admin to restore' {
        $token = New-Biscuit -PrivateKey $key -Datalog 'user("u"); group("admins"); department("it");'
        (Test-Biscuit $token @check).Outcome | Should -Be 'Allowed'
    }
}

Describe 'A declared request' {
    It 'is <Outcome> with <Case>' -ForEach @(
        @{ Case = 'names in another case'; Fact = @{ OPERATION = 'read'; Port = 443 }; Outcome = 'Allowed' }
        @{ Case = 'an integer as text'; Fact = @{ operation = 'read'; Port = ' 22' }; Outcome = 'Denied' }
        @{ Case = 'a Boolean as text'; Fact = @{ operation = 'read'; urgent = 'TRUE' }; Outcome = 'Denied' }
        @{ Case = 'a date as text'; Fact = @{ operation = 'read'; due = '2030-01-31' }; Outcome = 'Denied' }
        @{ Case = 'a blank optional cell'; Fact = @{ operation = 'read'; port = '' }; Outcome = 'Allowed' }
        @{ Case = 'many of a starred fact'; Fact = @{ operation = 'read'; tag = 'a', 'b' }; Outcome = 'Allowed' }
        @{ Case = 'a missing fact'; Fact = @{ port = 443 }; Outcome = 'Invalid' }
        @{ Case = 'a blank required cell'; Fact = @{ operation = '' }; Outcome = 'Invalid' }
        @{ Case = 'a null'; Fact = @{ operation = $null }; Outcome = 'Invalid' }
        @{ Case = 'a null for an optional fact'; Fact = @{ operation = 'read'; port = $null }; Outcome = 'Invalid' }
        @{ Case = 'an unlisted value'; Fact = @{ operation = 'Read' }; Outcome = 'Invalid' }
        @{ Case = 'two values'; Fact = @{ operation = 'read', 'write' }; Outcome = 'Invalid' }
        @{ Case = 'two values in two tables'; Fact = @{ operation = 'read' }, @{ Operation = 'write' }; Outcome = 'Invalid' }
        @{ Case = 'two of an optional fact'; Fact = @{ operation = 'read'; port = 80, 443 }; Outcome = 'Invalid' }
        @{ Case = 'text that is no integer'; Fact = @{ operation = 'read'; port = '1,000' }; Outcome = 'Invalid' }
        @{ Case = 'a fraction'; Fact = @{ operation = 'read'; port = 22.5 }; Outcome = 'Invalid' }
        @{ Case = 'a local date'; Fact = @{ operation = 'read'; due = '01/02/2030' }; Outcome = 'Invalid' }
        @{ Case = 'a number for a string'; Fact = @{ operation = 'read'; tag = 7 }; Outcome = 'Invalid' }
        @{ Case = 'too many terms'; Fact = @{ operation = , ('read', 'x') }; Outcome = 'Invalid' }
        @{ Case = 'an undeclared name'; Fact = @{ operation = 'read'; prot = 22 }; Outcome = 'Error' }
        @{ Case = 'a fact of the token'; Fact = @{ operation = 'read'; group = 'staff' }; Outcome = 'Error' }
    ) {
        (Test-Request $Fact).Outcome | Should -Be $Outcome
    }

    It 'writes an error for the caller''s fault alone' {
        $check = @{ Token = $staff; PublicKey = $key.PublicKey; Authorizer = $policy; ErrorAction = 'Stop' }
        { Test-Biscuit @check -Fact @{ operation = 'read'; prot = 22 } } | Should -Throw -ErrorId 'UndeclaredName,*'
        (Test-Biscuit @check -Fact @{ operation = 'x' }).Reason | Should -BeLike '*must be "read" or "write"*'
    }

    It 'can be the bound parameters of a function' {
        function Test-Bound {
            [CmdletBinding(SupportsShouldProcess)]
            param([string] $Operation, [switch] $Urgent)
            Test-Request $PSBoundParameters
        }

        (Test-Bound -Operation read -Verbose -Confirm:$false -ErrorAction Stop).Outcome | Should -Be 'Allowed'
        (Test-Bound -Operation read -Urgent).Outcome | Should -Be 'Denied'
    }

    It 'can be a CSV row' {
        $rows = 'Operation,Port', 'read,22', 'read,', 'read,ssh' | ConvertFrom-Csv
        $rows | ForEach-Object { (Test-Request $_).Outcome } | Should -Be 'Denied', 'Allowed', 'Invalid'
    }

    It 'can be the query string <Query>' -ForEach @(
        @{ Query = 'operation=read&tag=a&tag=b'; Outcome = 'Allowed' }
        @{ Query = 'operation=read&PORT=22'; Outcome = 'Denied' }
        @{ Query = 'operation=write&operation=read'; Outcome = 'Invalid' }
        @{ Query = 'operation=read&port'; Outcome = 'Error' }
    ) {
        (Test-Request ([Web.HttpUtility]::ParseQueryString($Query))).Outcome | Should -Be $Outcome
    }

    It 'is no query string without a request line' {
        $query = [Web.HttpUtility]::ParseQueryString('group=admins')
        (Test-Request $query -Authorizer 'allow if group("admins");').Outcome | Should -Be 'Error'
    }

    Context 'with a time, and an expired token' {
        BeforeAll {
            $expired = $staff | Add-BiscuitBlock -Datalog 'check if time($t), $t < 2020-01-01T00:00:00Z;'
            $json = '{ "operation": "read", "Time": "2019-01-01T00:00:00Z" }'
        }

        It 'cannot set the clock from <Source>' -ForEach @(
            @{ Source = 'a query string'; Make = { , [Web.HttpUtility]::ParseQueryString('operation=read&time=2019-01-01') } }
            @{ Source = 'a CSV row'; Make = { 'operation,Time', 'read,2019-01-01' | ConvertFrom-Csv } }
            @{ Source = 'a JSON object'; Make = { $json | ConvertFrom-Json } }
            @{ Source = 'a JSON hashtable'; Make = { $json | ConvertFrom-Json -AsHashtable } }
            @{ Source = 'text in a hashtable'; Make = { @{ operation = 'read'; time = '2019-01-01' } } }
        ) {
            $decision = Test-Request (& $Make) $expired
            $decision.Outcome | Should -Be 'Error'
            $decision.Reason | Should -BeLike '*would set the clock*'
        }

        It 'can set it with a date of the script''s own, or once time is listed' {
            (Test-Request @{ operation = 'read'; time = [datetime] '2019-01-01' } $expired).Outcome | Should -Be 'Allowed'
            $listing = '// trusttools: request time(date)', $policy
            (Test-Request ($json | ConvertFrom-Json) $expired $listing).Outcome | Should -Be 'Allowed'
        }
    }

    It 'counts what the authorizer states' {
        $stating = $policy + 'operation("write");'
        (Test-Request @{ operation = 'read' } -Authorizer $stating).Outcome | Should -Be 'Invalid'
    }

    It 'takes the token''s facts in a simulation, and counts them' {
        $simulate = @{ Authorizer = $policy }
        (Test-BiscuitAuthorizer @simulate -Fact @{ operation = 'read'; User = 'a'; Group = 'staff' }).Outcome | Should -Be 'Allowed'
        (Test-BiscuitAuthorizer @simulate -Fact @{ operation = 'read'; group = 'staff' }).Outcome | Should -Be 'Invalid'
    }

    It 'never supplies a token''s fact, even with no request line' {
        $tokenOnly = '// trusttools: token user(string), group(string)*', 'allow if group("admins");'
        (Test-Request @{ group = 'admins' } -Authorizer $tokenOnly).Outcome | Should -Be 'Error'
        (Test-Request @{ anything = 1 } -Authorizer $tokenOnly).Outcome | Should -Be 'Denied'
    }
}

Describe 'A token under a declaration' {
    It 'is <Outcome> with <Datalog>' -ForEach @(
        @{ Datalog = 'user("a"); group("staff"); time(2020-01-01T00:00:00Z);'; Outcome = 'Invalid' }
        @{ Datalog = 'user("a"); group("staff"); port(1) <- absent(1);'; Outcome = 'Invalid' }
        @{ Datalog = 'user("a"); user("b"); group("staff");'; Outcome = 'Invalid' }
        @{ Datalog = 'user(7); group("staff");'; Outcome = 'Invalid' }
        @{ Datalog = 'login(7); user($u) <- login($u); group("staff");'; Outcome = 'Invalid' }
        @{ Datalog = 'login("a"); user($u) <- login($u); group("staff");'; Outcome = 'Allowed' }
        @{ Datalog = "// trusttools: request nonsense(`n user(`"a`"); group(`"staff`");"; Outcome = 'Allowed' }
    ) {
        (Test-Request @{ operation = 'read' } (New-Biscuit -PrivateKey $key -Datalog $Datalog)).Outcome | Should -Be $Outcome
    }

    It 'gains nothing from what its holder appends' {
        $appended = $staff | Add-BiscuitBlock -Datalog 'operation("read"); may("write"); user("bob");'
        (Test-Request @{ operation = 'read' } $appended).Outcome | Should -Be 'Allowed'
        (Test-Request @{ operation = 'write' } $appended).Outcome | Should -Be 'Denied'
    }

    It 'has a third party''s block checked once the authorizer trusts its key' {
        $partner = New-TrustKey
        $block = New-BiscuitThirdPartyRequest -Token $staff |
            New-BiscuitThirdPartyBlock -PrivateKey $partner -Datalog 'operation("read");'
        $token = Add-BiscuitBlock -Token $staff -ThirdPartyBlock $block
        $trusting = $policy + "allow if operation(`"read`") trusting $($partner.PublicKey);"

        (Test-Request @{ operation = 'write' } $token).Outcome | Should -Be 'Denied'
        (Test-Request @{ operation = 'write' } $token $trusting).Outcome | Should -Be 'Invalid'
    }

    It 'is checked before a query' {
        $query = @{ PublicKey = $key.PublicKey; Authorizer = $policy; Rule = 'q($o) <- may($o)'; ErrorAction = 'Stop' }
        $greedy = New-Biscuit -PrivateKey $key -Datalog 'user("a"); may("write");'

        (Invoke-BiscuitQuery $staff @query).o | Should -Be 'read'
        { Invoke-BiscuitQuery $greedy @query } | Should -Throw -ErrorId 'InvalidToken,*'
        { Invoke-BiscuitQuery $staff @query -Fact @{ port = 'x' } } | Should -Throw -ErrorId 'InvalidRequest,*'
    }
}

Describe 'A declaration' {
    It 'is kept by <Route>' -ForEach @(
        @{ Route = 'a prepared authorizer'; Carry = { New-BiscuitAuthorizer -Datalog $policy } }
        @{ Route = 'its source'; Carry = { (New-BiscuitAuthorizer -Datalog $policy).Source } }
        @{ Route = 'an array of lines'; Carry = { $policy -split "`n" } }
        @{
            Route = 'the formatter'
            Carry = {
                Set-Content "$TestDrive/untidy.dl" $policy
                Get-Content (Format-TrustSource "$TestDrive/untidy.dl")
            }
        }
        @{ Route = 'a snapshot'; Carry = { New-BiscuitAuthorizer -Datalog $policy | Export-BiscuitSnapshot | Import-BiscuitSnapshot } }
        @{
            Route = 'serialization'
            Carry = {
                New-BiscuitAuthorizer -Datalog $policy | Export-Clixml "$TestDrive/authorizer.xml"
                Import-Clixml "$TestDrive/authorizer.xml"
            }
        }
    ) {
        $carried = & $Carry
        (Test-Request @{ Operation = 'read' } -Authorizer $carried).Outcome | Should -Be 'Allowed'
        (Test-Request @{ operation = 'read', 'write' } -Authorizer $carried).Outcome | Should -Be 'Invalid'
    }

    It 'is read from a file in <_>, and applies to the other files' -ForEach 'utf8BOM', 'unicode' {
        Set-Content "$TestDrive/a.datalog" "// trusttools: request port(integer)`r`n" -Encoding $_
        Set-Content "$TestDrive/b.datalog" 'allow if true;'
        (Test-BiscuitAuthorizer -AuthorizerPath "$TestDrive/*.datalog" -Fact @{ port = '1' }).Outcome | Should -Be 'Allowed'
        (Test-BiscuitAuthorizer -AuthorizerPath "$TestDrive/*.datalog").Outcome | Should -Be 'Invalid'
    }

    It 'is seen in a change review, from the logged requests that it refused' {
        $log = "$TestDrive/refused.jsonl"
        Test-Request @{ operation = 'read'; port = 'ssh' } | Write-TrustAudit $log
        Test-Request @{ operation = 'read'; port = 22.5 } | Write-TrustAudit $log
        $wider = $policy.Replace('port(integer)', 'port(any)')

        $changes = Compare-TrustDecision -Policy $policy -DifferencePolicy $wider -AuditPath $log -WarningVariable left 3> $null

        $changes.OldOutcome, $changes.NewOutcome | Should -Be 'Invalid', 'Allowed'
        "$left" | Should -BeLike '1 logged request cannot be replayed*'
    }

    It 'keeps a secret that it refused out of the log' {
        $authorizer = '// trusttools: request password(integer)', 'allow if true;'
        Test-Request @{ password = 'hunter2' } -Authorizer $authorizer | Write-TrustAudit "$TestDrive/secret.jsonl"

        $line = Get-Content "$TestDrive/secret.jsonl"
        $line | Should -Match 'Invalid'
        $line | Should -Not -Match 'hunter2'
    }

    It 'is an error as <_>' -ForEach @(
        '// trusttools: request port(int)'
        '// trusttools: request port(integer),'
        '// trusttools: request port(float)'
        '// trusttools: request port'
        '// trusttools: requests port(integer)'
        '// trusttools request port(integer)'
        '// trusttools: request port(integer), Port(string)'
        '// trusttools: token time(date)'
        '// trusttools: tokens'
        '// TrustTools: request port(text)'
        '// trusttools:'
        '// trustools: request port(integer)'
        '// trust-tools: request port(integer)'
        '// trusttools; request port (80 | 443)'
        "/* Ports`n * trusttools: request port(integer) */"
        "// trusttools: request`n//             token user(string)"
        "// trusttools: token user(string)`n// , group(string)*"
        "// trusttools: request Port(integer)?`ndeny if port(22);"
    ) {
        { Test-BiscuitAuthorizer -Authorizer $_, 'allow if true;' -ErrorAction Stop } | Should -Throw -ErrorId 'InvalidDeclaration,*'
    }

    It 'counts as <_>' -ForEach '// TrustTools: token', '// trusttools: Token', '// TrustTools: Token may2 (string)?' {
        (Test-BiscuitAuthorizer -Authorizer $_, 'may(1); allow if may(2);' -Block 'may(2);').Outcome | Should -Be 'Invalid'
    }

    It 'is not read from <_>' -ForEach @(
        '// TrustTools: see the wiki'
        '// TrustTools token policy (v2)'
        '// TrustTools tokens'
        '// TrustTools: see note(s)'
        '// request port(integer)'
        'note("// trusttools: request port(integer)");'
    ) {
        (Test-BiscuitAuthorizer -Authorizer $_, 'allow if true;').Outcome | Should -Be 'Allowed'
    }
}
