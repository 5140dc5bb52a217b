# Dot-source this in BeforeAll, and in BeforeDiscovery when test cases or -Skip depend on it.
# Workspace.ps1 supplies $RepositoryRoot, $ModuleFolder, $ModulePath (the built manifest) and Get-TestPackage.
. "$PSScriptRoot/../../../build/Workspace.ps1"

# True where a test that needs an outside tool must fail, not skip, when the tool is missing.
$FullTestRun = $env:TRUSTTOOLS_FULL_TESTS -eq 'true'

# What tests/Hosts/Test-EverySystem.ps1 prints.
$EverySystemWorks = 'Biscuit', 'KeyNote', 'Policy', 'QCM' | ForEach-Object { "${_}: +Allowed -Denied" }
$EverySystemWorks += 'Revocation: +Allowed -Revoked +Allowed -Revoked'

# The full path of third-party test data, or $null when it is absent and the test should be skipped.
function Get-ConformanceData([Parameter(Mandatory)] [string] $RelativePath) {
    $folder = $env:TRUSTTOOLS_CONFORMANCE_DATA ? $env:TRUSTTOOLS_CONFORMANCE_DATA : '../shared'
    $path = [IO.Path]::GetFullPath((Join-Path $folder $RelativePath), $RepositoryRoot)
    if (Test-Path -LiteralPath $path) { return $path }
    if ($env:CI -eq 'true' -and $env:TRUSTTOOLS_CONFORMANCE_DATA) { throw "The conformance data $path is missing." }
    $null
}

# Runs a program to its end. Output holds the lines of standard output, Errors the text of standard error.
function Invoke-TestProcess([Diagnostics.ProcessStartInfo] $StartInfo, [timespan] $Timeout = '00:05:00') {
    $StartInfo.RedirectStandardInput = $StartInfo.RedirectStandardOutput = $StartInfo.RedirectStandardError = $true
    $StartInfo.StandardOutputEncoding = [Text.UTF8Encoding]::new($false)
    $StartInfo.Environment['NO_COLOR'] = '1'
    $process = [Diagnostics.Process]::Start($StartInfo)
    try {
        $output = $process.StandardOutput.ReadToEndAsync()
        $errors = $process.StandardError.ReadToEndAsync()
        $process.StandardInput.Close()
        if (-not $process.WaitForExit($Timeout)) {
            $process.Kill($true)
            throw "$($StartInfo.FileName) did not finish within $Timeout."
        }
        [pscustomobject] @{
            Output   = [string[]] @(if ($output.Result) { $output.Result.TrimEnd("`r", "`n") -split '\r?\n' })
            Errors   = $errors.Result
            ExitCode = $process.ExitCode
        }
    }
    finally {
        $process.Dispose()
    }
}

# Runs a script (a block or text) or a script file in a new pwsh process, where `Import-Module TrustTools` works.
function Invoke-FreshPwsh {
    [CmdletBinding(DefaultParameterSetName = 'Script')]
    param(
        [Parameter(Mandatory, Position = 0, ParameterSetName = 'Script')] [string] $Script,
        [Parameter(Mandatory, ParameterSetName = 'File')] [string] $File,
        [string[]] $ArgumentList = @(),
        [string] $WorkingDirectory = $RepositoryRoot
    )

    if ($Script) {
        $File = Join-Path ([IO.Path]::GetTempPath()) "$(New-Guid).ps1"
        Set-Content -LiteralPath $File -Value $Script
    }
    try {
        $start = New-PwshStartInfo (@('-File', $File) + $ArgumentList)
        $start.WorkingDirectory = $WorkingDirectory
        Invoke-TestProcess $start
    }
    finally {
        if ($Script) { Remove-Item -LiteralPath $File }
    }
}

# Runs a guard command in a runspace of its own, because Pester's try/catch changes what an error does to a statement.
function Invoke-Guard([string] $Command, [hashtable] $Arguments) {
    $shell = [powershell]::Create().AddScript('
        param($module, $command, $arguments)
        Import-Module $module
        if (-not ($decision = & $command @arguments)) { return $decision.Outcome }
        "went on"').AddArgument($ModulePath).AddArgument($Command).AddArgument($Arguments)
    try { [pscustomobject] @{ Result = $shell.Invoke(); Errors = @($shell.Streams.Error) } } finally { $shell.Dispose() }
}
