BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    Register-TrustAssertion

    $key = New-TrustKey
    $allowed = Test-BiscuitAuthorizer -Authorizer 'allow if true;'
    $denied = Test-BiscuitAuthorizer -Authorizer 'allow if role(["a"]);'
    $broken = Test-BiscuitAuthorizer -Authorizer 'allow if 1 / 0 == 1;'
    $invalid = Test-Biscuit 'junk' -PublicKey $key.PublicKey -Authorizer 'allow if true;'
}

Describe 'Assertions' {
    It 'pass on the expected outcome alone' {
        $allowed, $allowed | Assert-TrustAllowed
        Assert-TrustDenied $denied -Reason 'needs ROLE(["a"])*no role'
        $broken, $invalid | Assert-TrustDenied -Outcome Error, Invalid

        { $allowed, $denied | Assert-TrustAllowed -Because 'it matters' } | Should -Throw '*because it matters, but got Denied for decision 2*needs role*' -ErrorId 'AssertionFailed*'
        { $allowed | Assert-TrustDenied } | Should -Throw '*got Allowed*'
        { $broken | Assert-TrustDenied } | Should -Throw '*got Error*'
        { $invalid | Assert-TrustDenied } | Should -Throw '*got Invalid*'
        { $denied | Assert-TrustDenied -Reason 'expired' } | Should -Throw "*has 'expired'*"
        { $denied | Assert-TrustDenied -Outcome Revoked } | Should -Throw '*Expected Revoked*'
    }

    It 'end a script on <_>' -ForEach @(
        '@() | Assert-TrustDenied', '$null | Assert-TrustDenied', 'Assert-TrustAllowed', '$false | Assert-TrustDenied', '$true | Assert-TrustAllowed'
        '$yes | Assert-TrustDenied -Outcome Allowed', '$yes | Assert-TrustAllowed -Raeson x', '$yes | Assert-TrustAllowed -Reason $null', '$yes | Assert-TrustDenied'
        '$yes | Assert-TrustAllowed -Reason *', '[pscustomobject] @{ Outcome = "Allowed"; Allowed = $false; Reason = "" } | Assert-TrustAllowed'
        'Measure-TrustCoverage { Invoke-Missing } -Minimum 90', 'Measure-TrustCoverage { 1 / 0 }', 'Measure-TrustCoverage { exit 0 } -Minimum 90'
        'Measure-TrustCoverage { break } -Minimum 90', 'Measure-TrustCoverage { } -Minimum 90 | Select-Object -First 1', 'Measure-TrustCoverage $null -Minimum 90'
        'Measure-TrustCoverage { } -Minimum 90%', 'Measure-TrustCoverage { } -Minimum ""', 'Measure-TrustCoverage { } -Minimum $null', 'Measure-TrustCoverage { } -Minimum 101'
        'Measure-TrustCoverage { } -Minimun 90', 'Measure-TrustCoverage { } -Path $null', 'Measure-TrustCoverage { } -CoberturaPath ""'
    ) {
        $shell = [powershell]::Create().AddScript("Import-Module '$ModulePath'; `$yes = Test-BiscuitAuthorizer -Authorizer 'allow if true;'; $_; `$global:wentOn = 1")
        { $shell.Invoke() } | Should -Throw
        $shell.Runspace.SessionStateProxy.GetVariable('wentOn') | Should -BeNullOrEmpty
        $shell.Dispose()
    }

    It 'accept a decision that was serialized' {
        $copy = [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($denied, 2))
        { $copy | Assert-TrustAllowed } | Should -Throw '*got Denied*at line 1*'
    }

    It 'work as Should operators, where -Not does not accept an error' {
        $allowed | Should -BeAllowed
        $denied | Should -Not -BeAllowed
        $broken | Should -BeDenied -Outcome Error

        { $allowed, $denied | Should -BeAllowed } | Should -Throw '*got Denied*'
        { $broken | Should -Not -BeAllowed } | Should -Throw '*got Error*'
        { $broken | Should -Not -BeDenied } | Should -Throw '*got Error*'
        { @() | Should -BeDenied } | Should -Throw '*Expected Denied*'
    }

    It 'point at a fact that is wrong in its first term' {
        Set-Content "$TestDrive/g.datalog" 'grant("admins", "read");', 'grant("guests", "list");', 'grant("admin", "write");', 'allow if grant("admins", "write");'
        (Test-BiscuitAuthorizer -AuthorizerPath "$TestDrive/g.datalog").Locations.Line | Should -Be 4, 1, 3
    }

    It 'never show a passphrase' {
        $decision = Test-KeyNoteCompliance -Policy "Authorizer: `"POLICY`"`nLicensees: `"passphrase:hunter2`"" -Requester other
        "$($decision.Locations)" | Should -BeLike '*line 2*passphrase:[*][*][*]*'
        $decision.Locations | Out-String | Should -Not -Match 'hunter2'
    }
}

Describe 'Test-BiscuitAuthorizer' {
    It 'scopes blocks as a real token does: <Authorizer>' -ForEach @(
        @{ Authorizer = 'allow if user("a");'; Expected = 'Allowed' }
        @{ Authorizer = 'allow if admin(true);'; Expected = 'Denied' }
    ) {
        $real = New-Biscuit -PrivateKey $key -Datalog 'user("a");' | Add-BiscuitBlock -Datalog 'admin(true);' | Test-Biscuit -PublicKey $key.PublicKey -Authorizer $Authorizer
        $simulated = Test-BiscuitAuthorizer -Block 'user("a");', 'admin(true);' -Authorizer $Authorizer

        $simulated.Outcome | Should -Be $Expected
        $simulated.Reason | Should -Be "simulated, with no token verified: $($real.Reason)"
    }

    It "trusts a third party's block by its key" {
        $ask = @{ Block = '', @{ Datalog = 'group("x");'; ExternalKey = $key.PublicKey }; Authorizer = 'allow if group("x") trusting {k};' }
        Test-BiscuitAuthorizer @ask -Parameter @{ k = $key.PublicKey } | Should -BeAllowed
        Test-BiscuitAuthorizer @ask -Parameter @{ k = (New-TrustKey).PublicKey } | Should -BeDenied
    }

    It 'refuses a token' {
        $token = New-Biscuit -PrivateKey $key -Datalog 'user("a");'
        foreach ($given in @{ Token = $token }, @{ Block = $token }, @{ Block = "$token" }) {
            (Invoke-Guard Test-BiscuitAuthorizer ($given + @{ Authorizer = 'allow if true;' })).Result | Should -Be 'Error'
        }
    }
}

Describe 'Measure-TrustCoverage' {
    It 'counts the same for a prepared authorizer, and asks no failure of what cannot fail' {
        Set-Content "$TestDrive/a.datalog" 'base(1);', 'derived($x) <- base($x);', 'check if derived(1), user($u);', 'allow if true;', 'deny if late(1);'
        foreach ($source in @{ AuthorizerPath = "$TestDrive/a.datalog" }, @{ Authorizer = New-BiscuitAuthorizer -Path "$TestDrive/a.datalog" }) {
            $report = Measure-TrustCoverage { Test-BiscuitAuthorizer @source -Block 'user(1);' } -CoberturaPath "$TestDrive/c.xml" -Force

            $report.Items | ForEach-Object { "$($_.Line) $($_.Status)" } | Should -Be '2 covered', '3 never failed', '4 covered', '5 never reached'
            $report.Percent | Should -Be 50
            $report.Output | Should -BeAllowed
            ([xml] (Get-Content "$TestDrive/c.xml" -Raw)).SelectNodes('//line').'condition-coverage' | Should -Be '100% (2/2)', '50% (1/2)', '100% (2/2)', '0% (0/2)'
        }
    }

    It 'does not count what an explanation evaluates' {
        Set-Content "$TestDrive/a.kn" 'Authorizer: "POLICY"', 'Licensees: "a" && "b"', 'Conditions: x == "1";'
        $report = Measure-TrustCoverage { (Test-KeyNoteCompliance -PolicyPath "$TestDrive/a.kn" -Requester a).Reason }
        $report.Items.Status | Should -Be 'never reached'
    }

    It 'asks a failure of what depends on a parameter' {
        Set-Content "$TestDrive/p.datalog" 'user({name}); base("{name}", {true});', 'a($u) <- user($u);', 'b($x) <- base($x, $y), {flag};', 'c($x) <- base($x, $y);', 'allow if {flag};'
        $values = @{ name = 'n'; flag = $true }
        foreach ($source in @{ AuthorizerPath = "$TestDrive/p.datalog"; Parameter = $values }, @{ Authorizer = New-BiscuitAuthorizer -Path "$TestDrive/p.datalog" -Parameter $values }) {
            (Measure-TrustCoverage { Test-BiscuitAuthorizer @source }).Items.Status | Should -Be 'never failed', 'never failed', 'covered', 'never failed'
        }
    }

    It 'does not credit a line with what its earlier version did' {
        Set-Content "$TestDrive/e.datalog" 'allow if user(1);'
        $earlier = New-BiscuitAuthorizer -Path "$TestDrive/e.datalog"
        Set-Content "$TestDrive/e.datalog" 'allow if user(2);'
        $report = Measure-TrustCoverage -Path "$TestDrive/e.datalog" { 'user(1);', '' | ForEach-Object { Test-BiscuitAuthorizer -Authorizer $earlier -Block $_ } }
        $report.Missed.Text | Should -Be 'allow if user(2)'
    }

    It 'writes its file and keeps the exit code when the block exits' {
        $run = Invoke-FreshPwsh 'Measure-TrustCoverage { exit 3 } -CoberturaPath exit.xml | Select-Object -First 1' -WorkingDirectory $TestDrive
        $run.ExitCode | Should -Be 3
        "$TestDrive/exit.xml" | Should -Exist
    }

    It 'fails its minimum when nothing was measured' {
        { Measure-TrustCoverage { } -Minimum 1 -WarningAction Ignore } | Should -Throw -ErrorId 'CoverageTooLow*'
    }
}
