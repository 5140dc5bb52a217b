BeforeDiscovery {
    $line = '# trusttools: request amount(integer)'
    $head = "Authorizer: `"POLICY`"`nLicensees: `"ann`""
    $body = "$head`nConditions: @amount < 100;"
    $other = "Authorizer: `"POLICY`"`nLicensees: `"bob`"`nConditions: true;"
    $places = @(
        @{ Place = 'above the first field'; Text = "$line`n$body" }
        @{ Place = 'between fields'; Text = "$head`n$line`nConditions: @amount < 100;" }
        @{ Place = 'inside Conditions'; Text = "$head`nConditions:`n    $line`n    @amount < 100;" }
        @{ Place = 'after a string'; Text = "$head`nConditions: `"\`"#`" != `"`" && @amount < 100; $line" }
        @{ Place = 'in a stanza at the top'; Text = "$line`n`n$body" }
        @{ Place = 'in a stanza at the end'; Text = "$body`n`n$line" }
        @{ Place = 'in a stanza with CRLF'; Text = "$line`n`n$body`n".Replace("`n", "`r`n") }
        @{ Place = 'above a line of spaces'; Text = "$line`n  `n$body" }
        @{ Place = 'in another assertion'; Text = "$body`n`n$other $line" }
        @{ Place = 'in a Comment'; Text = "Comment: 5`" disks $line`n$body" }
        @{ Place = 'in a Comment without #'; Text = "Comment: $($line.Substring(2))`n$body" }
        @{ Place = 'below a Comment that ends in a backslash'; Text = "Comment: `"C:\`n$line # `"`n$body" }
    )
}

BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath

    function New-Policy([string] $Entries, [string] $Conditions = 'true') {
        "# trusttools: request $Entries`nAuthorizer: `"POLICY`"`nLicensees: `"ann`"`nConditions: $Conditions;`n"
    }

    function Test-Request($Policy, $Attribute = @{}, [hashtable] $Options = @{}) {
        Test-KeyNoteCompliance -Policy $Policy -Requester ann -Attribute $Attribute @Options -ErrorAction Stop
    }

    # The outcome and the id of each error, on one line.
    function Get-Refusal([hashtable] $Arguments) {
        $decision = Test-KeyNoteCompliance -Requester ann @Arguments -ErrorVariable errors -ErrorAction SilentlyContinue
        @($decision.Outcome; $errors.FullyQualifiedErrorId -replace ',.*') -join ' '
    }

    $spending = New-Policy 'amount(integer), note(string)?' '@amount < 100'
    $plain = "Authorizer: `"POLICY`"`nLicensees: `"ann`"`nConditions: @amount < 100;`n"
    $key = New-TrustKey
}

Describe 'A KeyNote declaration <Place>' -ForEach $places {
    BeforeAll {
        $path = "$TestDrive/policy.kn"
        Set-Content $path $Text -NoNewline
    }

    It 'counts as text, lines, a file and a session' {
        $routes = @{ Policy = $Text }, @{ Policy = Get-Content $path }, @{ PolicyPath = $path },
            @{ Session = New-KeyNoteSession -PolicyPath $path }
        foreach ($route in $routes) {
            (Test-KeyNoteCompliance @route -Requester ann).Outcome | Should -Be Invalid
            (Test-KeyNoteCompliance @route -Requester ann -Attribute @{ Amount = 5 }).Outcome | Should -Be Allowed
        }
    }

    It 'goes with an imported assertion, its text and its serialized copy' {
        $first = @(Import-KeyNoteAssertion -Path $path)[0]
        $copy = [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($first))
        foreach ($policy in $first, "$first", $copy, ($first | Export-KeyNoteAssertion)) {
            (Test-Request $policy).Outcome | Should -Be Invalid
        }
    }

    It 'is exported once' {
        Import-KeyNoteAssertion -Path $path | Export-KeyNoteAssertion -Path "$TestDrive/copy.kn" -Force
        (Test-KeyNoteCompliance -PolicyPath "$TestDrive/copy.kn" -Requester ann).Outcome | Should -Be Invalid
        @(Select-String trusttools "$TestDrive/copy.kn").Count | Should -Be 1
    }

    It 'is kept by the formatter' {
        Format-TrustSource -Path $path
        (Test-KeyNoteCompliance -PolicyPath $path -Requester ann).Outcome | Should -Be Invalid
    }
}

Describe 'Where a KeyNote declaration comes from' {
    It 'is not read from <Case>' -ForEach @(
        @{ Case = 'a string'; Field = 'Conditions: a != "# trusttools: request b(integer)";' }
        @{ Case = 'a continued string'; Field = "Conditions: a != `"x\`n  # trusttools: request b(integer)`";" }
        @{ Case = 'a quotation in a Comment'; Field = 'Comment: write "# trusttools: request b(integer)"' }
        @{ Case = 'prose'; Field = 'Comment: TrustTools example(s)' }
    ) {
        (Test-Request "Authorizer: `"POLICY`"`nLicensees: `"ann`"`n$Field").Outcome | Should -Be Allowed
    }

    It 'is only a comment in a credential: <_>' -ForEach 'trusttools: request b(integer)', 'trusttools: request b(' {
        $policy = New-KeyNoteAssertion POLICY $key.PublicKey
        $credential = New-KeyNoteAssertion -PrivateKey $key -Licensees ann -Conditions "true; # $_"
        (Test-Request $policy @{} @{ Assertion = $credential }).Outcome | Should -Be Allowed
        $session = New-KeyNoteSession $policy -Assertion $credential
        (Test-KeyNoteCompliance -Session $session -Requester ann).Outcome | Should -Be Allowed

        $bundle = $policy, $credential | Export-KeyNoteAssertion | Import-KeyNoteAssertion
        (Test-Request $bundle[0] @{} @{ Assertion = $bundle[1] }).Outcome | Should -Be Allowed
    }

    It 'stays with an assertion that is signed: <Case>' -ForEach @(
        @{ Case = 'inside'; Gap = '' }
        @{ Case = 'outside'; Gap = "`n" }
    ) {
        $draft = New-KeyNoteAssertion $key.PublicKey ann
        $signed = "# trusttools: request amount(integer)`n$Gap$draft" | Add-KeyNoteSignature -PrivateKey $key
        (Test-KeyNoteSignature -Assertion "$signed").Outcome | Should -Be Allowed
        (Test-Request @((New-KeyNoteAssertion POLICY $key.PublicKey), $signed)).Outcome | Should -Be Invalid
    }

    It 'adds up over files, one of which holds nothing else' {
        Set-Content "$TestDrive/a.kn" '# trusttools: request amount(integer), user(string)'
        Set-Content "$TestDrive/b.kn" $spending
        $files = @{ PolicyPath = "$TestDrive/a.kn", "$TestDrive/b.kn"; Requester = 'ann' }
        (Test-KeyNoteCompliance @files -Attribute @{ amount = 1; note = 'x' }).Reason | Should -Match 'has no user'
        (Test-KeyNoteCompliance @files -Attribute @{ amount = 1; user = 'x' }).Outcome | Should -Be Allowed
    }

    It 'counts as a text beside assertion objects, and is never dropped from among them' {
        $parts = '# trusttools: request amount(integer)', (Import-KeyNoteAssertion $plain)
        (Test-Request $parts).Outcome | Should -Be Invalid
        { Export-KeyNoteAssertion -Assertion $parts -ErrorAction Stop } | Should -Throw '*a declaration but no assertion*'
    }

    It 'warns that a draft leaves it out' {
        $text = "# trusttools: request amount(integer)`n`n$plain"
        Export-KeyNoteAssertion $text -AsDraft -WarningVariable warnings 3>$null | Should -Be "${plain}Signature:`n"
        "$warnings" | Should -Match 'declaration'
    }

    It 'counts in an assertion that -SkipInvalid leaves out' {
        $policy = "$plain`nAuthorizer: `"unclosed # trusttools: request amount(integer)`n"
        (Test-Request $policy @{} @{ SkipInvalid = $true }).Outcome | Should -Be Invalid
    }

    It 'is an error even with -SkipInvalid: <_>' -ForEach @(
        'request amount(int)', 'request amount(integer)*', 'request _a(string)', 'token a(string)',
        'requests a(string)', 'request a(string), A(integer)'
    ) {
        Get-Refusal @{ Policy = "# trusttools: $_`n`n$plain"; SkipInvalid = $true } | Should -Be 'Error InvalidDeclaration'
    }

    It 'keeps a passphrase on its line out of the error' {
        $policy = "Authorizer: `"POLICY`"`nLicensees: `"passphrase:hunter2`" # trusttools: request a("
        $failure = { New-KeyNoteSession $policy -ErrorAction Stop } | Should -Throw -PassThru
        "$failure" | Should -Match 'expected a type'
        "$failure" | Should -Not -Match 'hunter2'
    }
}

Describe 'A declared KeyNote request' {
    It 'shows <Given> to conditions as the <Type> <Seen>' -ForEach @(
        @{ Type = 'integer'; Given = ' 50 '; Seen = '50' }
        @{ Type = 'integer'; Given = '+050'; Seen = '50' }
        @{ Type = 'integer'; Given = 50.00d; Seen = '50' }
        @{ Type = 'integer'; Given = 1e3; Seen = '1000' }
        @{ Type = 'integer'; Given = '-2147483648'; Seen = '-2147483648' }
        @{ Type = '1 | 2'; Given = '02'; Seen = '2' }
        @{ Type = 'float'; Given = '1e3'; Seen = '1000' }
        @{ Type = 'float'; Given = ' -1.5E-7'; Seen = '-0.00000015' }
        @{ Type = 'float'; Given = '99.99999999999999999999 '; Seen = '99.99999999999999999999' }
        @{ Type = 'bool'; Given = 'TRUE'; Seen = 'true' }
        @{ Type = 'bool'; Given = [switch] $false; Seen = 'false' }
        @{ Type = 'date'; Given = '2030-01-31T09:00:00+01:00'; Seen = '20300131080000' }
        @{ Type = 'date'; Given = [DateTimeOffset] '2030-01-31T08:00:00Z'; Seen = '20300131080000' }
        @{ Type = 'bytes'; Given = [byte[]] (0, 255); Seen = 'hex:00ff' }
        @{ Type = '"é" | "a"'; Given = 'é'; Seen = 'é' }
        @{ Type = 'string'; Given = ' 5'; Seen = ' 5' }
    ) {
        (Test-Request (New-Policy "x($Type)" "x == `"$Seen`"") @{ X = $Given }).Outcome | Should -Be Allowed
    }

    It 'is Invalid with <Given> for <Type>' -ForEach @(
        foreach ($given in 'lots', '', '1e3', '1,000', '50.5', 50.5, 2147483648, $true, $null, @(1, 2), @{}) {
            @{ Type = 'integer'; Given = $given }
        }
        foreach ($given in 'NaN', '1e999', '1,5', [double]::PositiveInfinity, [DateTimeOffset]::UnixEpoch) {
            @{ Type = 'float'; Given = $given }
        }
        @{ Type = 'bool'; Given = 'yes' }
        @{ Type = 'date'; Given = '01/02/2030' }
        @{ Type = '"read" | "write"'; Given = 'Read' }
        @{ Type = 'string'; Given = @{} }
    ) {
        $decision = Test-Request (New-Policy "x($Type)") @{ x = $Given } @{ Values = 'no', 'yes'; Minimum = 'no' }
        $decision.Outcome | Should -Be Invalid
        $decision.ComplianceValue | Should -Be no
        $decision.Reason | Should -Match '^the request has .*\bx\b'
    }

    It 'takes CSV rows, where a blank cell leaves an optional number out' {
        $policy = New-Policy 'amount(integer), tip(integer)?' '@amount < 100 && tip == ""'
        $rows = 'Amount,Tip', '5,', '500,', 'lots,', ',1', '5,1' | ConvertFrom-Csv
        ($rows | Test-KeyNoteCompliance -Policy $policy -Requester ann).Outcome |
            Should -Be Allowed, Denied, Invalid, Invalid, Denied
    }

    It 'takes bound parameters, without the common ones' {
        function Request-Money([Parameter()] $Amount) { Test-Request $spending $PSBoundParameters }
        (Request-Money -Amount 5 -Verbose:$false -ErrorAction Stop).Outcome | Should -Be Allowed
    }

    It 'answers <Outcome> to the query string <Query>' -ForEach @(
        @{ Query = 'Amount=5&note=a+b'; Outcome = 'Allowed' }
        @{ Query = 'amount=5&AMOUNT=500'; Outcome = 'Invalid' }
        @{ Query = 'amount=5&note=&note='; Outcome = 'Invalid' }
    ) {
        (Test-Request $spending ([Web.HttpUtility]::ParseQueryString($Query))).Outcome | Should -Be $Outcome
    }

    It 'lets -Attribute override later files, earlier files and a piped object, in any letter case' {
        Set-Content "$TestDrive/high.env" 'amount = "500"'
        Set-Content "$TestDrive/low.env" 'AMOUNT = "5"'
        Set-Content "$TestDrive/both.env" 'amount = "500" AMOUNT = "5"'
        $ask = @{ Policy = $spending; Requester = 'ann' }
        (Test-KeyNoteCompliance @ask -AttributePath "$TestDrive/high.env", "$TestDrive/low.env").Outcome | Should -Be Allowed
        (Test-KeyNoteCompliance @ask -AttributePath "$TestDrive/low.env" -Attribute @{ Amount = 500 }).Outcome | Should -Be Denied
        (Test-KeyNoteCompliance @ask -AttributePath "$TestDrive/both.env").Outcome | Should -Be Invalid
        (@{ amount = 5 } | Test-KeyNoteCompliance @ask -AttributePath "$TestDrive/high.env").Outcome | Should -Be Denied
        (@{ amount = 5 } | Test-KeyNoteCompliance @ask -Attribute @{ Amount = $null }).Outcome | Should -Be Invalid
    }

    It 'is an error with an undeclared name, by any route' {
        Set-Content "$TestDrive/extra.env" 'extra = "1"'
        $table = @{ amount = 'lots'; extra = 1 }
        foreach ($route in @{ Attribute = $table }, @{ InputObject = $table }, @{ AttributePath = "$TestDrive/extra.env" }) {
            Get-Refusal ($route + @{ Policy = $spending }) | Should -Be 'Error UndeclaredName'
        }
    }

    It 'asks a script block once for each declared name' {
        $asked = [Collections.Generic.List[string]]::new()
        $lookup = { $asked.Add($args[0]); @{ amount = ' 5' }[$args[0]] }.GetNewClosure()
        (Test-Request (New-Policy 'amount(integer), note(string)?' '@amount == 5 && note == ""') $lookup).Outcome |
            Should -Be Allowed
        $asked | Should -Be amount, note
        (Test-Request $spending { 'lots' }).Outcome | Should -Be Invalid
    }

    It 'does not hide an undeclared value of a script block' {
        Get-Refusal @{ Policy = New-Policy 'user(string)' 'banned != "yes"'; Attribute = { 'yes' } } |
            Should -Be 'Error UndeclaredName'
    }

    It 'stays in doubt under <Test>' -ForEach @(
        @{ Entry = 'x(integer)'; Test = '@X < 100'; Given = 5000 }
        @{ Entry = 'x(integer)'; Test = 'x != "007"'; Given = '007' }
        @{ Entry = 'x(float)'; Test = '@x <= 100'; Given = '100.5' }
        @{ Entry = 'x(bool)'; Test = 'x != "True"'; Given = 'True' }
        @{ Entry = 'x(string)'; Test = '@x < 100'; Given = '5,000' }
    ) {
        (Test-Request (New-Policy $Entry $Test) @{ X = $Given }).Reason | Should -Match 'when read another way'
    }
}

Describe 'An Invalid KeyNote request' {
    It 'is logged without its secrets, and passed over in a replay of the others' {
        $policy = New-Policy 'amount(integer), pin(integer)?, day(date)?' '@amount < 100'
        $log = "$TestDrive/audit.jsonl"
        @{ amount = 'lots'; pin = 'hunter2' }, @{ Amount = ' 50'; day = '2030-01-31' } |
            Test-KeyNoteCompliance -Policy $policy -Requester ann | Write-TrustAudit -Path $log
        (Get-Content $log)[0] | Should -Match 'Invalid.*lots'
        Get-Content $log -Raw | Should -Not -Match hunter2

        $stricter = $policy.Replace('100', '10')
        $changes = Compare-TrustDecision -Policy $policy -DifferencePolicy $stricter -AuditPath $log -WarningVariable warnings 3>$null
        @($changes).Count | Should -Be 1
        "$warnings" | Should -Match 'refused as Invalid'
    }

    It 'is a change from a policy without the declaration' {
        $requests = 'lots', 5 | ForEach-Object { @{ Requester = 'ann'; Attribute = @{ amount = $_ } } }
        $changes = Compare-TrustDecision -Policy $plain -DifferencePolicy $spending -Request $requests
        @($changes).Count | Should -Be 1
        $changes | Out-String | Should -Match Invalid
    }

    It 'covers no clause' {
        Set-Content "$TestDrive/covered.kn" $spending
        $coverage = Measure-TrustCoverage { Test-KeyNoteCompliance -PolicyPath "$TestDrive/covered.kn" -Requester ann }
        $coverage.Missed.Line | Should -Be 4
    }

    It 'is drawn as its verdict' {
        Test-Request $spending | Export-TrustGraph | Should -Match Invalid
    }
}

Describe 'The analyzer on KeyNote declarations' {
    BeforeAll {
        function Get-Finding([string] $Text) {
            Set-Content "$TestDrive/analyzed.kn" $Text
            Invoke-TrustAnalyzer -Path "$TestDrive/analyzed.kn" -IncludeRule KeyNoteNoDeclaration
        }

        $entries = 'amount(integer), price(float), on(bool), day(date), op("get" | "put"), level(1 | 2), note(string)?'
    }

    It 'reports <Rule> for <Test>' -ForEach @(
        @{ Test = '@amuont < 5'; Rule = 'UndeclaredAttribute'; Fix = 'Write amount,' }
        @{ Test = '@Amount < 5'; Rule = 'UndeclaredAttribute'; Fix = 'Write amount.' }
        @{ Test = '@$("disk.count") < 5'; Rule = 'UndeclaredAttribute'; Fix = 'disk.count(integer)' }
        @{ Test = 'true -> { true -> "a" . grade; }'; Rule = 'UndeclaredAttribute'; Fix = 'grade(string)' }
        @{ Test = '@note < 5'; Rule = 'TypeMismatch'; Fix = 'note(integer)' }
        @{ Test = '@on == 1'; Rule = 'TypeMismatch'; Fix = 'on == "true"' }
        @{ Test = 'on != "True"'; Rule = 'TypeMismatch'; Fix = 'lower case' }
        @{ Test = '@day > 5'; Rule = 'TypeMismatch'; Fix = 'as text' }
        @{ Test = 'day < "2030-01-01"'; Rule = 'TypeMismatch'; Fix = 'yyyyMMddHHmmss' }
        @{ Test = 'amount == "lots"'; Rule = 'TypeMismatch'; Fix = '@amount' }
        @{ Test = 'amount == ""'; Rule = 'TypeMismatch'; Fix = 'amount(integer)?' }
        @{ Test = 'amount < "100"'; Rule = 'TypeMismatch'; Fix = '@amount' }
        @{ Test = '@amount < 5000000000'; Rule = 'TypeMismatch'; Fix = 'float' }
        @{ Test = '@amount / 0 < 5'; Rule = 'TypeMismatch'; Fix = 'another number' }
        @{ Test = '2 < @level'; Rule = 'TypeMismatch'; Fix = 'bound' }
        @{ Test = '"Get" != op'; Rule = 'UnlistedValue'; Fix = '"get" or "put"' }
        @{ Test = '@level == 3'; Rule = 'UnlistedValue'; Fix = '1 or 2' }
        @{ Test = 'op ~= "^del"'; Rule = 'UnlistedValue'; Fix = 'pattern' }
    ) {
        $finding = Get-Finding (New-Policy $entries $Test)
        $finding.RuleId | Should -Be "KeyNote$Rule"
        $finding.Line | Should -Be 4
        $finding.Fix | Should -Match ([regex]::Escape($Fix))
    }

    It 'accepts <_>' -ForEach @(
        '@amount > -2147483648 && &amount < 5.0 && amount == "5" && amount != ""'
        '&price < 9.5 && @price < 9 && on == "true" && day < "20300101"'
        'op == "get" && op ~= "^(p)" && _1 == "p" && @level >= 2 && level != "1"'
        'note == "" && $note == _MAX_TRUST'
    ) {
        Get-Finding (New-Policy $entries $_) | Should -BeNullOrEmpty
    }

    It 'reads constants as their values' {
        $policy = (New-Policy $entries '@limit > 1 && op == verb') + 'Local-Constants: limit = "5" verb = "get"'
        Get-Finding $policy | Should -BeNullOrEmpty
        (Get-Finding $policy.Replace('verb = "get"', 'verb = "got"')).RuleId | Should -Be KeyNoteUnlistedValue
    }

    It 'reports a malformed declaration, except in a credential' {
        (Get-Finding (New-Policy 'a(')).RuleId | Should -Be SyntaxError
        $credential = New-KeyNoteAssertion -PrivateKey $key -Licensees ann -Conditions 'a == "b"; # trusttools: request a('
        Get-Finding "$credential" | Should -BeNullOrEmpty
    }

    It 'proposes <Entries>, which raises nothing' -ForEach @(
        @{ Test = '@a < 5 && &b < 5.0 && c == "x"'; Entries = 'a(integer), b(float), c(string)' }
        @{ Test = 'a == "" || @a < 5 && &a > 0.5'; Entries = 'a(float)?' }
        @{ Test = 'a == "none" || @a < 5'; Entries = 'a(any)' }
        @{ Test = '$("a b#") == _MAX_TRUST'; Entries = '"a b#"(string)' }
    ) {
        $policy = $plain.Replace('@amount < 100', $Test)
        $finding = Get-Finding $policy
        $finding.Fix | Should -BeExactly "# trusttools: request $Entries"
        Invoke-TrustAnalyzer -Path "$TestDrive/analyzed.kn" | Should -BeNullOrEmpty
        Get-Finding (New-Policy $Entries $Test) | Should -BeNullOrEmpty
    }

    It 'proposes no line while one name is spelt in two ways' {
        (Get-Finding $plain.Replace('100', '@Amount')).Fix | Should -Match '^Spell amount and Amount alike'
    }
}

Describe 'A slip in the opening of a declaration' {
    It 'gives <Outcome> with <Line>' -ForEach @(
        @{ Line = '# TrustTools: request amount (integer)'; Outcome = 'Invalid' }
        @{ Line = 'Comment: trusttools : request amount(integer)'; Outcome = 'Invalid' }
        @{ Line = 'Comment: trusttools request amount(integer)'; Outcome = 'Error' }
        @{ Line = '# trustools: request amount(integer)'; Outcome = 'Error' }
        @{ Line = 'Comment: TrustTools policy (integer amounts)'; Outcome = 'Allowed' }
    ) {
        $text = $Line, 'Authorizer: "POLICY"', 'Licensees: "a"', 'Conditions: @amount < 100;'
        $decision = Test-KeyNoteCompliance -Policy $text -Requester a -Attribute @{ amount = 'lots' } -ErrorAction SilentlyContinue
        $decision.Outcome | Should -Be $Outcome
    }
}
