BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $key = New-TrustKey
    $policy = New-KeyNoteAssertion POLICY $key.PublicKey -Conditions 'app == "pay"'
    $credential = New-KeyNoteAssertion -Licensees alice, bob, carol -Threshold 2 -Conditions '@amount < 100' -PrivateKey $key
    $limit = New-KeyNoteAssertion POLICY alice -Conditions '@amount < 100 && @amount > 0'
}

Describe 'A KeyNote decision' {
    BeforeEach { $query = @{ Policy = $policy; Assertion = $credential; Requester = 'alice', 'carol'; Attribute = @{ app = 'pay'; amount = 5 } } }

    It 'has the path and clauses as Proof, and lists a bad credential without failing' {
        $query.Assertion = "Authorizer: (`n", "$credential"
        $decision = Test-KeyNoteCompliance @query
        $decision.Proof.Authorizer | Should -Be 'POLICY', $credential.Authorizer
        $decision.Proof.Clause.TrimEnd(';') | Should -Be 'app == "pay"', '@amount < 100'
        $decision.Proof[1].Licensees | Sort-Object | Should -Be 'alice', 'carol'
        $decision.Ignored.Reason | Should -BeLike '*malformed*'
        $decision.Warnings | Should -HaveCount 0
    }

    It 'names <Miss>' -ForEach @(
        @{ Miss = 'the failed condition'; Change = { $query.Attribute.amount = 250 }; Reason = '*@amount < 100*amount is "250"*' }
        @{ Miss = 'the short threshold'; Change = { $query.Requester = 'alice' }; Reason = '*needs 2*alice*short by 1*bob*carol*' }
        @{ Miss = 'the broken link'; Change = { $query.Policy = New-KeyNoteAssertion POLICY other }; Reason = '*chain is broken*other*' }
        @{ Miss = 'the ignored credential'; Change = { $query.Assertion = "$credential".Replace('< 100', '< 900') }; Reason = '*would have granted*signature does not match*' }
    ) {
        & $Change
        $decision = Test-KeyNoteCompliance @query
        $decision.Outcome | Should -Be 'Denied'
        $decision.Reason | Should -BeLike $Reason
        $decision.Proof | Should -HaveCount 0
    }

    It 'warns when a grant rests on text read as 0' {
        $query.Attribute.amount = '1e9'
        (Test-KeyNoteCompliance @query).Warnings | Should -BeLike '*@amount*not a number*'
    }

    It 'explains a chain of 100,000 delegations, granted and denied' {
        $links = foreach ($i in 1..100000) { "Authorizer: `"p$($i - 1)`"`nLicensees: `"p$i`"`n" }
        $session = New-KeyNoteSession ("$(New-KeyNoteAssertion POLICY p0 -Conditions 'open == "yes"')`n" + ($links -join "`n"))
        $granted, $denied = @{ open = 'yes' }, @{ open = 'no' } | Test-KeyNoteCompliance -Session $session -Requester p100000
        $granted.Proof.Count | Should -Be 100001
        $granted.Reason | Should -BeLike '*gives "true"*p100000*'
        $denied.Proof.Count | Should -Be 0
        $denied.Reason | Should -BeLike '*open is "no"*'
        (Test-KeyNoteCompliance -Session $session -Requester stranger -Attribute @{ open = 'yes' }).Reason | Should -BeLike '*stranger*ends at*p100000*'
    }
}

Describe 'KeyNote guards' {
    BeforeEach { $good = @{ Policy = $limit; Requester = 'alice'; Attribute = @{ amount = 5 } } }

    It 'let a good request through' {
        (Invoke-Guard Test-KeyNoteCompliance $good).Result | Should -Be 'went on'
        (Invoke-Guard Test-KeyNoteSignature @{ Assertion = $credential }).Result | Should -Be 'went on'
    }

    It 'return with one error for <Name> = <Value>' -ForEach @(
        @{ Name = 'Policy'; Value = $null }
        @{ Name = 'Policy'; Value = 'Authorizer: (' }
        @{ Name = 'Policy'; Value = 7 }
        @{ Name = 'PolicyPath'; Value = 'second.kn' }
        @{ Name = 'Session'; Value = $null }
        @{ Name = 'AssertionPath'; Value = 'missing.kn' }
        @{ Name = 'Attribute'; Value = 'text' }
        @{ Name = 'Attribute'; Value = @{ _MAX_TRUST = 'false' } }
        @{ Name = 'Attribute'; Value = @{ amount = 1, 2 } }
        @{ Name = 'AttributePath'; Value = 'missing.env' }
        @{ Name = 'Values'; Value = 'true' }
        @{ Name = 'Values'; Value = 'a', 'a' }
        @{ Name = 'Minimum'; Value = $null }
        @{ Name = 'Minimum'; Value = 'maybe' }
        @{ Name = 'SignaturePolicy'; Value = 'Lax' }
        @{ Name = 'MaxSteps'; Value = 'many' }
        @{ Name = 'Atribute'; Value = 'misspelt' }
    ) {
        $good[$Name] = $Value
        $run = Invoke-Guard Test-KeyNoteCompliance $good
        $run.Result | Should -Be 'Error'
        $run.Errors | Should -HaveCount 1
    }

    It 'return for a missing or bad requester or credential' {
        foreach ($bad in $null, '', @(), 42, @{ a = 1 }) {
            $good.Requester = $bad
            (Invoke-Guard Test-KeyNoteCompliance $good).Result | Should -BeIn 'Invalid', 'Error'
            (Invoke-Guard Test-KeyNoteSignature @{ Assertion = $bad }).Result | Should -BeIn 'Invalid', 'Error'
        }
        (Invoke-Guard Test-KeyNoteCompliance @{}).Result | Should -Be 'Error'
        (Invoke-Guard Test-KeyNoteSignature @{ Assertion = $credential, $policy }).Result | Should -Be 'Invalid'
    }

    It 'answer Error when the lookup fails' {
        (Test-KeyNoteCompliance -Policy $limit -Requester alice -Attribute { throw 'down' } -ErrorAction SilentlyContinue).Outcome | Should -Be 'Error'
    }

    It 'refuse deep nesting of <Open>' -ForEach @(
        @{ Field = 'Licensees'; Open = '(' }, @{ Field = 'Conditions'; Open = '(' }, @{ Field = 'Conditions'; Open = '!' }
        @{ Field = 'Conditions'; Open = '-' }, @{ Field = 'Conditions'; Open = '$' }, @{ Field = 'Conditions'; Open = 'true -> {' }
    ) {
        $text = "Authorizer: `"POLICY`"`n${Field}: $($Open * 50000)`n"
        $decision = Test-KeyNoteCompliance -Policy $text -Requester alice -ErrorAction SilentlyContinue
        $decision.Outcome | Should -Be 'Error'
        $decision.Reason | Should -Match 'nest|deep'
        (Test-KeyNoteCompliance @good -Assertion $text).Ignored.Reason | Should -Match 'nest|deep'
    }
}

Describe 'New-KeyNoteAssertion' {
    It 'keeps value <_> as one value' -ForEach (0..6) {
        $value = ('x" || "eve', "x`"`nConditions: true;", "x`n`nAuthorizer: `"POLICY`"`n", 'x\', "x`r`t# y", 'x\101', "`u{e9}`u{2028}")[$_]
        $text = "$(New-KeyNoteAssertion POLICY $value -Constant @{ c = $value } -Comment $value -Conditions 'given == c' -WarningAction SilentlyContinue)"
        @(Import-KeyNoteAssertion $text) | Should -HaveCount 1
        (@{ given = $value }, @{ given = 'x' } | Test-KeyNoteCompliance -Policy $text -Requester $value).Outcome | Should -Be 'Allowed', 'Denied'
        (Test-KeyNoteCompliance -Policy $text -Requester eve, x -Attribute @{ given = $value }).Outcome | Should -Be 'Denied'
    }

    It 'lets no field in through <_>' -ForEach 'Conditions', 'LicenseeExpression', 'Constant' {
        $arguments = @{ $_ = @{ Conditions = "true;`nLicensees: `"eve`";"; LicenseeExpression = "`"a`"`nConditions: true;"; Constant = @{ "a = `"1`" b" = 2 } }[$_] }
        { New-KeyNoteAssertion POLICY @arguments -ErrorAction Stop } | Should -Throw
    }
}

Describe 'A <_> principal' -ForEach 'passphrase', 'passphrase-sha1-hex' {
    BeforeAll {
        $secret = "${_}:c0ffee42"
        $assertion = New-KeyNoteAssertion POLICY $secret -Conditions 'pfs == "yes"'
    }

    It 'is masked in <Where>' -ForEach @(
        @{ Where = 'an assertion'; Make = { $assertion } }
        @{ Where = 'a grant'; Make = { Test-KeyNoteCompliance -Policy $assertion -Requester $secret -Attribute @{ pfs = 'yes' } } }
        @{ Where = 'a proof'; Make = { (Test-KeyNoteCompliance -Policy $assertion -Requester $secret -Attribute @{ pfs = 'yes' }).Proof } }
        @{ Where = 'a denial'; Make = { Test-KeyNoteCompliance -Policy $assertion -Requester "${secret}0" } }
        @{ Where = 'an ignored credential'; Make = { (Test-KeyNoteCompliance -Policy $limit -Assertion (New-KeyNoteAssertion $secret bob) -Requester bob).Ignored } }
        @{ Where = 'a syntax error'; Make = { try { Import-KeyNoteAssertion "Authorizer: `"$secret`" )" -ErrorAction Stop } catch { "$_ $($_.Exception) $($_.TargetObject)" } } }
    ) {
        $value = & $Make
        $shown = ($value | Out-String -Width 999), ($value | Format-List * | Out-String -Width 999), (ConvertTo-Json $value -Depth 4), $value.Reason -join "`n"
        $shown | Should -Match 'passphrase'
        $shown | Should -Not -Match 'c0ffee'
    }
}

Describe 'KeyNote attributes' {
    It 'come from <Source>' -ForEach @(
        @{ Source = 'a hashtable'; Make = { @{ Attribute = @{ amount = $_ } } } }
        @{ Source = 'an object'; Make = { @{ InputObject = [pscustomobject] @{ amount = $_ } } } }
        @{ Source = 'a file'; Make = { Set-Content "$TestDrive/$_.env" "# note`namount = `"0`"`namount = `"$_`""; @{ AttributePath = "$TestDrive/$_.env" } } }
        @{ Source = 'a lookup'; Make = { @{ Attribute = [scriptblock]::Create("if (`$_ -eq 'amount') { $_ }") } } }
    ) {
        $outcomes = foreach ($source in 99, 100 | ForEach-Object $Make) { (Test-KeyNoteCompliance -Policy $limit -Requester alice @source).Outcome }
        $outcomes | Should -Be 'Allowed', 'Denied'
    }

    It 'are looked up once, and only for assertions that matter, when amount is <_>' -ForEach 5, 500 {
        $amount, $asked = $_, [Collections.Generic.List[string]]::new()
        $others = (New-KeyNoteAssertion POLICY bob -Conditions 'other == "1"'), (New-KeyNoteAssertion stranger alice -Conditions 'unrooted == "1"')
        $decision = Test-KeyNoteCompliance -Policy ($others + $limit) -Requester alice -Attribute { $asked.Add($_); $amount }
        [bool] $decision | Should -Be ($amount -eq 5)
        $asked | Should -Be 'amount'
    }

    It 'stay apart when runspaces share a session' {
        $session = New-KeyNoteSession $policy -Assertion $credential
        $counts = 1..4 | ForEach-Object -Parallel {
            Import-Module $using:ModulePath
            $first = $_ * 10
            $decisions = $first..200 | ForEach-Object { @{ app = 'pay'; amount = $_ } } | Test-KeyNoteCompliance -Session $using:session -Requester alice, bob
            "${first}:$(@($decisions | Where-Object { $_ }).Count):$(@($decisions.Reason -match 'amount is "\d{3}"').Count)"
        }
        $counts | Sort-Object | Should -Be '10:90:101', '20:80:101', '30:70:101', '40:60:101'
    }
}
