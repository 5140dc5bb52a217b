BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath

    # A process of its own has a real host, whose transcript also gets the verbose, debug and what-if output.
    $run = Invoke-FreshPwsh -File "$PSScriptRoot/Support/Use-Secrets.ps1" -WorkingDirectory $TestDrive
    $planted = Get-Content "$TestDrive/planted.json" | ConvertFrom-Json -AsHashtable

    function Find-Secret([string] $Text) {
        # Views wrap and indent long values, and serializers escape line ends.
        $joined = $Text -replace '\s|\\n|_x000A_'
        foreach ($name in $planted.Keys) {
            # Any 16 characters of a secret hold one of these pieces.
            for ($start = 0; $start + 12 -le $planted[$name].Length; $start += 4) {
                $at = $joined.IndexOf($planted[$name].Substring($start, 12), [StringComparison]::Ordinal)
                if ($at -ge 0) { "$name after $($joined.Substring([Math]::Max(0, $at - 200), [Math]::Min($at, 200)))"; break }
            }
        }
    }
}

Describe 'A planted private key, password and token' {
    It 'were used without a fault in the script' {
        $run.Errors | Should -BeNullOrEmpty
        $run.ExitCode | Should -Be 0
    }

    It 'are not in <File>' -ForEach @(
        @{ File = 'transcript.txt'; Holds = 'VERBOSE: Performing', 'What if: ', 'Allowed' }
        @{ File = 'errors.txt'; Holds = 'WrongPassword', 'DatalogSyntax', 'KeyNoteSyntax', 'PolicySyntax', 'QcmSyntax', 'StackTrace' }
        @{ File = 'objects.json'; Holds = 'Fingerprint', 'FailedChecks', 'ComplianceValue' }
        @{ File = 'objects.xml'; Holds = 'Fingerprint', 'FailedChecks', 'ComplianceValue' }
        @{ File = 'audit.jsonl'; Holds = 'Biscuit', 'KeyNote', 'Qcm' }
    ) {
        $text = Get-Content "$TestDrive/$File" -Raw
        $Holds | ForEach-Object { $text.Contains($_) | Should -BeTrue -Because "$File should hold $_" }
        Find-Secret $text | Should -BeNullOrEmpty
    }

    It 'are all found in <_>, where the script put them on purpose' -ForEach 'control/transcript.txt', 'control/errors.txt', 'control/objects.json', 'control/objects.xml' {
        @(Find-Secret (Get-Content "$TestDrive/$_" -Raw)).Count | Should -Be $planted.Count
    }
}

Describe 'A private key given as a fact of a query' {
    It 'is starred out of <Id>' -ForEach @(
        @{ Id = 'InvalidRequest'; Authorizer = '// trusttools: request port(integer)' }
        @{ Id = 'ExpressionError'; Authorizer = 'allow if true;' }
    ) {
        $root = New-TrustKey
        $text = $root | Export-TrustKey -Format Text
        $query = @{ PublicKey = $root.PublicKey; Authorizer = $Authorizer; Rule = 'q($p) <- port($p), $p > 1' }
        $run = { New-Biscuit -PrivateKey $root -Datalog 'user(1);' | Invoke-BiscuitQuery @query -Fact @{ port = $text } -ErrorAction Stop }

        $failure = $run | Should -Throw -ErrorId "$Id,*" -PassThru

        "$($failure.Exception)" | Should -Match 'ed25519-private/\*{64}'
        "$($failure.Exception)" | Should -Not -Match $text.Split('/')[1].Trim()
    }
}
