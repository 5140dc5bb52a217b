function Invoke-Bench([string[]] $Suite) {
    $peer = Join-Path $RepositoryRoot 'tests/Interop'
    if ((Get-Command npm -ErrorAction Ignore) -and -not (Test-Path -LiteralPath "$peer/node_modules")) {
        npm ci --prefix $peer --ignore-scripts --no-audit --no-fund | Out-Host
    }

    Invoke-DotnetQuietly 'build', "$RepositoryRoot/benchmarks", '-c', 'Release'
    $pwsh = New-PwshStartInfo @()
    $start = [Diagnostics.ProcessStartInfo]::new('dotnet', [string[]] (@("$ArtifactsFolder/bin/TrustTools.Benchmarks/release/TrustTools.Benchmarks.dll") + $Suite))
    $start.WorkingDirectory = $RepositoryRoot
    foreach ($name in 'PSModulePath', 'POWERSHELL_TELEMETRY_OPTOUT') { $start.Environment[$name] = $pwsh.Environment[$name] }
    $start.Environment['TRUSTTOOLS_BENCH_PWSH'] = (@($pwsh.FileName) + $pwsh.ArgumentList) -join "`n"
    Invoke-Process $start 'The benchmarks'
}
