function Build-Module {
    Invoke-DotnetQuietly 'build', "$RepositoryRoot/src/TrustTools.PowerShell", '-c', 'Release'

    $binaries = Join-Path $ArtifactsFolder 'bin/TrustTools.PowerShell/release'
    if (Test-Path -LiteralPath $ModuleFolder) { Remove-Item -LiteralPath $ModuleFolder -Recurse -Force }
    $runtimes = New-Item "$ModuleFolder/lib/runtimes" -ItemType Directory

    Get-ChildItem -LiteralPath "$RepositoryRoot/module" | Copy-Item -Destination $ModuleFolder -Recurse
    Copy-Item -LiteralPath "$RepositoryRoot/LICENSE" -Destination $ModuleFolder

    # PowerShell loads the assemblies beside the manifest; the loader keeps those in lib/ private.
    foreach ($assembly in Get-ChildItem -LiteralPath $binaries -Filter '*.dll') {
        $isShared = $assembly.BaseName -in 'TrustTools.PowerShell', 'TrustTools.Loader'
        $assembly | Copy-Item -Destination ($isShared ? $ModuleFolder : "$ModuleFolder/lib")
    }
    Get-ChildItem -LiteralPath "$binaries/runtimes" |
        Where-Object Name -Match '^(win|linux|linux-musl|osx)-[^-]+$' |
        Copy-Item -Destination $runtimes -Recurse

    Invoke-Pwsh -File "$RepositoryRoot/build/Help/Write-Help.ps1" -ArgumentList "$RepositoryRoot/docs", "$ModuleFolder/en-US"
}

function Compress-Module {
    $version = (Import-PowerShellDataFile -LiteralPath $ModulePath).ModuleVersion
    $archive = Join-Path $OutFolder "TrustTools.$version.zip"
    [IO.File]::Delete($archive)
    [IO.Compression.ZipFile]::CreateFromDirectory($ModuleFolder, $archive, 'Optimal', <# includeBaseDirectory #> $true)
    $archive
}
