BeforeDiscovery {
    $examples = Get-ChildItem "$PSScriptRoot/../../examples/*.ps1" -Exclude 'Demo.ps1' | ForEach-Object { @{ Example = $_.Name } }
}

BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"

    function Invoke-Example([string] $Example) {
        $folder = New-Item (Join-Path $TestDrive (New-Guid)) -ItemType Directory
        $run = Invoke-FreshPwsh -File "$RepositoryRoot/examples/$Example" -WorkingDirectory $folder
        $run.Errors | Should -BeNullOrEmpty
        $run.ExitCode | Should -Be 0
        $run.Output -join "`n"
    }
}

Describe 'Examples' {
    It 'Demo.ps1 prints an allow, and a denial with its reason' {
        $output = Invoke-Example 'Demo.ps1'

        $output | Should -Match '\bAllowed\b'
        $output | Should -Match '\bDenied\b'
        # The evaluator's own wording, which the script cannot print without a real evaluation.
        $output | Should -Match 'block \d+ needs '
        Get-Content "$RepositoryRoot/examples/Demo.ps1" -Raw | Should -Not -Match 'block \d+ needs '
    }

    foreach ($case in $examples) {
        It '<Example> runs without error' -ForEach $case {
            Invoke-Example $Example | Should -Not -BeNullOrEmpty
        }
    }
}
