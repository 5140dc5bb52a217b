# Compiles the assemblies of a first token ahead of time, for this platform and runtime. Any other uses the portable ones.
function Add-PrecompiledAssemblies {
    $project = Join-Path $RepositoryRoot 'build/Crossgen/Crossgen.csproj'
    $found = dotnet msbuild $project -restore -nologo -verbosity:quiet -getProperty:CrossgenFolder -getProperty:HostRuntime -target:Locate
    $tool = $LASTEXITCODE ? $null : ($found | ConvertFrom-Json).Properties
    $compiler = $tool ? (Get-Command (Join-Path $tool.CrossgenFolder 'crossgen2') -ErrorAction Ignore) : $null
    if (-not $compiler) {
        Write-Warning 'The ahead-of-time compiler is not available, so the module will start a little more slowly.'
        return
    }

    $library = Join-Path $ModuleFolder 'lib'
    $target = New-Item "$library/runtimes/$($tool.HostRuntime)/net10.0" -ItemType Directory -Force
    $framework = [Runtime.InteropServices.RuntimeEnvironment]::GetRuntimeDirectory()
    foreach ($file in 'TrustTools.Core.dll', 'TrustTools.Biscuit.dll', 'Google.Protobuf.dll') {
        $log = & $compiler "$library/$file" --out "$target/$file" --optimize --reference "$framework*.dll" --reference "$library/*.dll"
        if ($LASTEXITCODE) { throw "Compiling $file ahead of time failed: $log" }
    }
}
