# Where things are and how tools start. Shared by the build and the Pester tests.

$RepositoryRoot = Split-Path $PSScriptRoot
$ArtifactsFolder = Join-Path $RepositoryRoot 'artifacts'
$OutFolder = Join-Path $RepositoryRoot 'out'
$ModuleFolder = Join-Path $OutFolder 'TrustTools'
$ModulePath = Join-Path $ModuleFolder 'TrustTools.psd1'

function Invoke-Dotnet([string[]] $ArgumentList) {
    dotnet @ArgumentList | Out-Host
    if ($LASTEXITCODE) { throw "dotnet $($ArgumentList[0]) failed with exit code $LASTEXITCODE." }
}

# Runs a dotnet command whose output matters only when it has a warning or an error.
function Invoke-DotnetQuietly([string[]] $ArgumentList) {
    $output = dotnet @ArgumentList --nologo --verbosity quiet
    if ($LASTEXITCODE -or $output -cmatch ': warning ') { $output | Select-Object -Unique | Out-Host }
    if ($LASTEXITCODE) { throw "dotnet $($ArgumentList[0]) failed with exit code $LASTEXITCODE." }
}

# Describes a new process of this same PowerShell, in which `Import-Module TrustTools` finds the built module.
function New-PwshStartInfo([string[]] $ArgumentList) {
    $start = [Diagnostics.ProcessStartInfo]::new([Environment]::ProcessPath)
    # As a dotnet tool, PowerShell is a library that the dotnet host runs.
    if ((Split-Path $start.FileName -LeafBase) -eq 'dotnet') {
        $start.ArgumentList.Add((Join-Path $PSHOME 'pwsh.dll'))
    }
    foreach ($argument in @('-NoProfile', '-NonInteractive') + $ArgumentList) {
        $start.ArgumentList.Add($argument)
    }
    $start.Environment['PSModulePath'] = $OutFolder + [IO.Path]::PathSeparator + $env:PSModulePath
    $start.Environment['POWERSHELL_TELEMETRY_OPTOUT'] = '1'
    $start.WorkingDirectory = $RepositoryRoot
    $start
}

# A process can never unload the module, so whatever imports it runs in a child.
function Invoke-Pwsh([string] $File, [string[]] $ArgumentList = @()) {
    Invoke-Process (New-PwshStartInfo (@('-File', $File) + $ArgumentList)) (Split-Path $File -Leaf)
}

function Invoke-Process([Diagnostics.ProcessStartInfo] $Start, [string] $Name) {
    $process = [Diagnostics.Process]::Start($Start)
    try {
        # Waiting in slices lets Ctrl+C through.
        while (-not $process.WaitForExit(200)) { }
        if ($process.ExitCode) { throw "$Name failed with exit code $($process.ExitCode)." }
    }
    finally {
        $process.Dispose()
    }
}

# The folder of a package that TestPackages.csproj lists, restored on first use.
function Get-TestPackage([string] $Name, [string] $Version = '*') {
    $project = Join-Path $RepositoryRoot 'build/TestPackages/TestPackages.csproj'
    $listed = ([xml] (Get-Content -LiteralPath $project -Raw)).SelectSingleNode("//PackageDownload[@Include='$Name']").Version
    $exact = @($listed.Split(';').Trim('[', ']')) -like $Version | Select-Object -First 1
    if (-not $exact) { throw "$project lists no version $Version of $Name." }

    $assets = Join-Path $ArtifactsFolder 'obj/TestPackages/project.assets.json'
    $find = {
        if (Test-Path -LiteralPath $assets) {
            (Get-Content -LiteralPath $assets -Raw | ConvertFrom-Json -AsHashtable).packageFolders.Keys |
                Join-Path -ChildPath $Name.ToLowerInvariant() -AdditionalChildPath $exact |
                Where-Object { Test-Path -LiteralPath $_ } |
                Select-Object -First 1
        }
    }
    if (-not (& $find)) { Invoke-DotnetQuietly 'restore', $project }
    & $find
}
