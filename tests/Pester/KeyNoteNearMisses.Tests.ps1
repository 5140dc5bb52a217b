BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $key = New-TrustKey

    function Test-Conditions([string] $Conditions, $Attribute, [hashtable] $Options = @{}) {
        $policy = New-KeyNoteAssertion POLICY app -Conditions $Conditions
        Test-KeyNoteCompliance -Policy $policy -Requester app -Attribute $Attribute @Options
    }
}

Describe 'A KeyNote attribute that can be read two ways' {
    It 'gives Error for <Name> = <Refused> under <Test>, and allows <Allowed>' -ForEach @(
        @{ Test = '@amount < 100'; Name = 'Amount'; Refused = 5000; Allowed = 50 }
        @{ Test = '@amount < 100'; Name = ' amount'; Refused = 5000; Allowed = 50 }
        @{ Test = '@amount < 100'; Name = "amount`u{200B}"; Refused = 5000; Allowed = 50 }
        @{ Test = '@amount < 100'; Name = 'Amount'; Refused = '5,000'; Allowed = '5,5' }
        @{ Test = 'user != "root"'; Name = 'User'; Refused = 'root'; Allowed = 'ann' }
        @{ Test = '!(path ~= "^/etc")'; Name = 'PATH'; Refused = '/etc/passwd'; Allowed = '/srv' }
        @{ Test = '@$("disk.count") < 2'; Name = 'Disk.Count'; Refused = 50; Allowed = 1 }
        @{ Test = 'locked != "True"'; Name = 'locked'; Refused = $true; Allowed = $false }
        @{ Test = 'locked != "true"'; Name = 'locked'; Refused = 'True'; Allowed = 'False' }
        @{ Test = '"true" != locked'; Name = 'locked'; Refused = 1; Allowed = 0 }
        @{ Test = 'pfs != "no"'; Name = 'pfs'; Refused = $false; Allowed = $true }
        @{ Test = '!(locked ~= "^True$")'; Name = 'locked'; Refused = $true; Allowed = $false }
        @{ Test = '@locked == 0'; Name = 'locked'; Refused = $true; Allowed = $false }
        @{ Test = '@amount < 100'; Name = 'amount'; Refused = '1e9'; Allowed = '1e1' }
        @{ Test = '@amount < 100'; Name = 'amount'; Refused = '5000 '; Allowed = ' 50' }
        @{ Test = '@amount < 100'; Name = 'amount'; Refused = '$5,000.00'; Allowed = '$50.00' }
        @{ Test = '@amount < 100'; Name = 'amount'; Refused = "5`u{202F}000,50 EUR"; Allowed = '50,50 EUR' }
        @{ Test = '@amount < 100'; Name = 'amount'; Refused = '5.000'; Allowed = 5.000d }
        @{ Test = '@amount >= 0'; Name = 'amount'; Refused = "`u{2212}5"; Allowed = '5,000' }
        @{ Test = '@amount <= 100'; Name = 'amount'; Refused = 100.5; Allowed = 99.5 }
        @{ Test = '@size < 2000'; Name = 'size'; Refused = '2KB'; Allowed = '0x10' }
        @{ Test = '&rate < 2.0'; Name = 'rate'; Refused = '2,5'; Allowed = '1.125' }
        @{ Test = 'id != "007"'; Name = 'id'; Refused = 7; Allowed = 8 }
        @{ Test = 'version != "1.10"'; Name = 'version'; Refused = 1.10; Allowed = '1.1' }
        @{ Test = 'hour >= "09"'; Name = 'hour'; Refused = 8; Allowed = 10 }
        @{ Test = 'now < "20260101000000"'; Name = 'now'; Refused = '2026-06-01T08:00:00Z'; Allowed = '2025-06-01' }
        @{ Test = 'now < "20260101"'; Name = 'now'; Refused = '06/01/2027 00:00:00'; Allowed = '06/01/2025 00:00:00' }
    ) {
        $doubtful = Test-Conditions $Test @{ $Name = $Refused }

        [bool] $doubtful | Should -BeFalse
        $doubtful.Outcome | Should -Be 'Error'
        $doubtful.ComplianceValue | Should -BeNullOrEmpty
        $doubtful.Reason | Should -BeLikeExactly "*read another way*attribute $Name*"
        (Test-Conditions $Test @{ $Name = $Allowed }).Outcome | Should -Be 'Allowed'
    }

    It 'grants nothing by the other reading' {
        (Test-Conditions 'user == "ann"' @{ User = 'ann' }).Outcome | Should -Be 'Denied'
        (Test-Conditions 'mfa == "True"' @{ mfa = $true }).Outcome | Should -Be 'Denied'
    }

    It 'gives Error when the other reading is graded lower, even below the minimum' {
        $conditions = '@amount < 100 -> "review"; @amount < 9000 -> "log";'
        $options = @{ Values = 'reject', 'log', 'review', 'approve' }

        (Test-Conditions $conditions @{ Amount = 5000 } $options).Reason | Should -BeLike '*"review" as written*"log"*'
        (Test-Conditions $conditions @{ Amount = 50 } $options).ComplianceValue | Should -Be 'review'
    }

    It 'keeps an answer that another clause gives under both readings' {
        (Test-Conditions '@amount < 100; role == "cfo";' @{ Amount = 5000; role = 'cfo' }).Outcome |
            Should -Be 'Allowed'
    }

    It 'takes two names that one dictionary tells apart as two attributes' {
        $both = '{ "amount": 5, "Amount": 5000 }' | ConvertFrom-Json -AsHashtable
        (Test-Conditions '@amount < 100' $both).Outcome | Should -Be 'Allowed'
    }

    It "does not let a piped object slip past the caller's own value" {
        $options = @{ InputObject = [pscustomobject] @{ role = 'admin' } }
        (Test-Conditions 'role == "admin"' @{ Role = 'guest' } $options).Outcome | Should -Be 'Error'
    }

    It 'reads an environment file the same way' {
        Set-Content TestDrive:/env 'Amount = "5000"'
        (Test-Conditions '@amount < 100' @{} @{ AttributePath = 'TestDrive:/env' }).Outcome | Should -Be 'Error'
    }

    It "covers a session's credentials, request by request" {
        $credential = New-KeyNoteAssertion -PrivateKey $key -Licensees app -Conditions '@amount < 100'
        $session = New-KeyNoteSession (New-KeyNoteAssertion POLICY $key.PublicKey) -Assertion $credential

        $decisions = @{ Amount = 5000 }, @{ Amount = 5 }, @{ amount = 5000 } |
            Test-KeyNoteCompliance -Session $session -Requester app
        $decisions.Outcome | Should -Be 'Error', 'Allowed', 'Denied'
    }

    It 'asks a script block once for each name' {
        $asked = [Collections.Generic.List[string]]::new()
        (Test-Conditions '@amount < 100' { $asked.Add($_); '5,000' }).Outcome | Should -Be 'Error'
        $asked | Should -Be 'amount'
    }

    It 'names a misspelt attribute that has no text' {
        (Test-Conditions 'groups != "guests"' @{ Groups = 'guests', 'staff' }).Reason |
            Should -BeLikeExactly '*groups is read*Groups*'
    }
}

Describe 'A name given to $(...)' {
    It 'finds the attribute <_>' -ForEach 'disk.count', 'disk count', 'disk-count', "gr`u{F6}`u{DF}e" {
        $name = $_
        $test = '@$("{0}") < 2' -f $name

        (Test-Conditions $test @{ $name = 50 }).Outcome | Should -Be 'Denied'
        (Test-Conditions $test @{ $name = 1 }).Outcome | Should -Be 'Allowed'
        (Test-Conditions $test { if ($_ -ceq $name) { 50 } }).Outcome | Should -Be 'Denied'
    }

    It 'never asks the caller for a reserved or empty name' {
        $test = '$("_own.name") == "" && $("") == "" && $("_MAX_TRUST") == "true"'
        (Test-Conditions $test { 'forged' }).Outcome | Should -Be 'Allowed'
    }
}

Describe 'A warning that is set to stop' {
    It 'ends the script under <_>, and does not skip only the guard' -ForEach 'Stop', 'Inquire' {
        $reached = [Collections.ArrayList]::new()
        $shell = [powershell]::Create().AddScript({
                param($module, $preference, $reached)
                Import-Module $module
                $WarningPreference = $preference
                if (New-KeyNoteAssertion POLICY app -Constant @{ Limit = 1 } -Conditions '@limit > 0') { return }
                $reached.Add('the guarded code')
            }).AddArgument($ModulePath).AddArgument($_).AddArgument($reached)

        try { { $shell.Invoke() } | Should -Throw '*-Constant has Limit*' } finally { $shell.Dispose() }
        $reached | Should -HaveCount 0
    }
}

Describe 'Issuing a KeyNote assertion' {
    It 'refuses <Case>' -ForEach @(
        @{ Case = 'a damaged licensee'; Given = @{ Licensees = 'ann', "Jos`u{FFFD}" }; Message = '*U+FFFD*' }
        @{ Case = 'a damaged constant'; Given = @{ Constant = @{ who = "Jos`u{FFFD}" } }; Message = '*U+FFFD*' }
        @{ Case = 'a damaged condition'; Given = @{ Conditions = "user != `"Jos`u{FFFD}`"" }; Message = '*U+FFFD*' }
        @{ Case = 'a damaged expression'; Given = @{ LicenseeExpression = "`"Jos`u{FFFD}`"" }; Message = '*U+FFFD*' }
        @{ Case = 'a blank licensee'; Given = @{ Licensees = 'ann', " `u{200B}" }; Message = '*-Licensees is blank*' }
    ) {
        { New-KeyNoteAssertion -PrivateKey $key @Given -ErrorAction Stop } | Should -Throw $Message
    }

    It 'signs damaged text only when the damage is in a comment' {
        $start = "Authorizer: `"$($key.PublicKey)`"`nLicensees: "

        { Add-KeyNoteSignature "$start`"Jos`u{FFFD}`"`n" -PrivateKey $key -ErrorAction Stop } | Should -Throw '*U+FFFD*'
        Add-KeyNoteSignature "$start`"ann`" # Z`u{FFFD}rich`n" -PrivateKey $key | Test-KeyNoteSignature | Should -BeTrue
    }

    It 'warns once of a constant that is read in another case' {
        $given = @{ Constant = @{ Limit = 100 }; Conditions = '@a < @limit && @b < @limit' }
        $null = New-KeyNoteAssertion POLICY app @given -WarningVariable warnings 3>$null

        $warnings | Should -HaveCount 1
        $warnings | Should -BeLikeExactly '*has Limit*reads limit*'
    }
}
