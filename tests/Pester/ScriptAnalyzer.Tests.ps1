BeforeDiscovery {
    . "$PSScriptRoot/Support/Common.ps1"

    function Read-Case([string] $Name) {
        switch -Regex -File "$RepositoryRoot/tests/Data/scripts/$Name" {
            '^(#|$)' { continue }
            '^\[([\w ]+)\]$' { $heading = $Matches[1]; continue }
            default { @{ Heading = $heading; Line = $_ } }
        }
    }

    $traps = Read-Case traps.txt
    $lookalikes = Read-Case safe.txt
    $pages = Get-Item "$RepositoryRoot/README.md", "$RepositoryRoot/docs/*.md", "$RepositoryRoot/docs/commands/*.md" |
        ForEach-Object { @{ Page = $_.Name; Path = $_.FullName } }
}

BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    . "$RepositoryRoot/build/Help/Markdown.ps1"
    Import-Module $ModulePath
    Push-Location $TestDrive

    $key = New-TrustKey
    $check = @{ PublicKey = $key.PublicKey; Authorizer = 'allow if admin(true);' }
    $deniedToken = New-Biscuit $key 'user("eve");'
    $trap = 'if (Test-Biscuit $token | Select-Object Allowed) { Remove-Item x }'

    function Expand-Line([string] $Line) {
        $decide = $Line -match '\$d\b' ? '$d = Test-Biscuit $token @check' : ''
        "$decide`n$($Line.Replace([string] [char] 0xB6, "`n"))"
    }

    function Find-InScript([string] $Text) {
        Set-Content script.ps1 $Text
        Invoke-TrustAnalyzer script.ps1
    }

    # Runs the script with a token that is denied and with one that is junk.
    function Test-ReachesAct([string] $Text) {
        $acts = [Collections.Generic.List[int]]::new()
        function Act { $acts.Add(1) }
        $user = 'eve"); admin(true); user("eve'
        $none = @()
        foreach ($token in $deniedToken, 'junk') {
            $tokens = $token, $token
            try { $null = & ([scriptblock]::Create($Text)) 2> $null 3> $null } catch { Write-Verbose "Stopped: $_" }
        }
        $acts.Count -gt 0
    }
}

AfterAll { Pop-Location }

Describe 'The script rules' {
    It 'find <Heading> in: <Line>' -ForEach $traps {
        $text = Expand-Line $Line

        Test-ReachesAct $text | Should -BeTrue -Because 'the line must really let a refusal through'
        (Find-InScript $text).RuleId | Select-Object -Unique | Should -Be $Heading
    }

    It 'find nothing in: <Line>' -ForEach $lookalikes {
        $text = Expand-Line $Line

        Test-ReachesAct $text | Should -BeFalse
        Find-InScript $text | Should -BeNullOrEmpty
    }

    It 'find nothing in the examples' {
        $scripts = Get-ChildItem "$RepositoryRoot/examples" -Recurse -Filter *.ps1

        $scripts.Count | Should -BeGreaterThan 5
        $scripts | Invoke-TrustAnalyzer | Should -BeNullOrEmpty
    }

    It 'find nothing on the page <Page>' -ForEach $pages {
        $blocks = (Read-MarkdownSection $Path).Blocks.Where({ $_.Language -eq 'powershell' }).Text

        Find-InScript ($blocks -join "`n") | Should -BeNullOrEmpty
    }
}

Describe 'Choosing scripts' {
    BeforeAll {
        $null = New-Item mixed/api.datalog -Force -Value 'allow if user($u);'
        $null = New-Item mixed/run.ps1 -Value $trap
        $null = New-Item mixed/lib/Tools.PSM1 -Force -Value $trap
    }

    It 'leaves them out of <_>' -ForEach 'mixed', 'mixed/*', 'mixed/*.*' {
        Invoke-TrustAnalyzer $_ | Should -BeNullOrEmpty
    }

    It 'reads those that are named by <_>' -ForEach 'mixed/run.ps1', 'mixed/*.ps1', 'mixed/lib/*' {
        (Invoke-TrustAnalyzer $_).RuleId | Should -Be ScriptAlwaysTrue
    }

    It 'reads those of a folder with -IncludeScript' {
        (Invoke-TrustAnalyzer mixed -IncludeScript).Path | Split-Path -Leaf | Should -Be Tools.PSM1, run.ps1
        (Invoke-TrustAnalyzer mixed/lib -IncludeScript).RuleId | Should -Be ScriptAlwaysTrue
        (Invoke-TrustAnalyzer mixed/lib).RuleId | Should -Be FileNotAnalyzed
    }

    It 'writes their findings to SARIF and obeys -ExcludeRule' {
        $finding = Invoke-TrustAnalyzer mixed/run.ps1 -SarifPath scripts.sarif
        $run = (Get-Content scripts.sarif -Raw | ConvertFrom-Json).runs[0]

        $finding.Line, $finding.Column | Should -Be 1, 5
        $finding.Fix | Should -BeLike '*Assert-TrustAllowed*'
        $run.tool.driver.rules[$run.results[0].ruleIndex].id | Should -Be ScriptAlwaysTrue
        Invoke-TrustAnalyzer mixed/run.ps1 -ExcludeRule ScriptAlwaysTrue | Should -BeNullOrEmpty
    }
}

Describe 'Reading a script' {
    It 'reports one that does not parse, and quotes none of it' {
        $finding = Find-InScript "1`n'a' hunter2"

        $finding.RuleId, $finding.Line | Should -Be SyntaxError, 2
        "$finding $($finding.Fix)" | Should -Not -Match hunter2
    }

    It 'reads UTF-16 and refuses a legacy code page' {
        Set-Content wide.ps1 $trap -Encoding unicode
        Set-Content legacy.ps1 "# caf$([char] 0xE9)" -Encoding latin1

        (Invoke-TrustAnalyzer wide.ps1).RuleId | Should -Be ScriptAlwaysTrue
        (Invoke-TrustAnalyzer legacy.ps1).Severity | Should -Be Error
    }

    It 'runs nothing, and needs none of what the script needs' {
        Set-Content Canary.psm1 "Set-Content '$TestDrive/ran' 1; class Bird { }"
        $text = "using module $TestDrive/Canary.psm1`nusing module Absent`nclass A : Missing { }`n" +
            "Set-Content ran 1`nConfiguration Site { Import-DscResource -ModuleName Absent }`n$trap"

        (Find-InScript $text).RuleId | Should -Be ScriptAlwaysTrue
        Test-Path ran | Should -BeFalse
    }

    It 'refuses <Case>' -ForEach @(
        @{ Case = 'deep brackets'; Start = ''; Link = '('; Count = 100000 }
        @{ Case = 'a long sum'; Start = '1'; Link = '+1'; Count = 50000 }
        @{ Case = 'a long chain of members'; Start = '$a'; Link = '.a'; Count = 5000 }
        @{ Case = 'a huge file'; Start = ''; Link = '# '; Count = 1000001 }
    ) {
        $finding = Find-InScript ($Start + $Link * $Count)

        $finding.RuleId | Should -Be FileNotAnalyzed
        $finding.Message | Should -BeLike '*limit*'
    }

    It 'comes to an end on a function that wraps its own result' {
        Find-InScript 'function F($x) { F @{ a = $x; b = $x }; $x }; F (Test-Biscuit $t)' | Should -BeNullOrEmpty
    }
}

Describe 'Assert-TrustAllowed as a guard' {
    It 'ends a script on every input but an allow, with errors set to <_>' -ForEach 'Continue', 'SilentlyContinue', 'Ignore', 'Stop' {
        $inputs = '$no', '@()', '$null', '$true', '"Allowed"', '$yes | Select-Object Allowed', '$yes.Allowed', '$yes, $no', '$yes, $null'
        $reached = foreach ($given in $inputs + '$yes') {
            $shell = [powershell]::Create()
            $output = [Management.Automation.PSDataCollection[psobject]]::new()
            $null = $shell.AddScript("
                Import-Module '$ModulePath'
                `$yes, `$no = 'allow', 'deny' | ForEach-Object { Test-BiscuitAuthorizer -Authorizer (`$_ + ' if true;') }
                `$ErrorActionPreference = '$_'
                $given | Assert-TrustAllowed
                'reached'")
            try { $shell.Invoke($null, $output) } catch { Write-Verbose "Stopped: $_" } finally { $shell.Dispose() }
            if ($output -contains 'reached') { $given }
        }

        $reached | Should -Be '$yes'
    }
}
