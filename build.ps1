#Requires -Version 7.4
$ErrorActionPreference = 'Stop'
dotnet build "$PSScriptRoot/src/TrustTools.PowerShell" -c Release -v q --nologo
if ($LASTEXITCODE) { exit 1 }
$bin = "$PSScriptRoot/artifacts/bin/TrustTools.PowerShell/release"
$out = "$PSScriptRoot/out/TrustTools"
if (Test-Path $out) { Remove-Item $out -Recurse }
$null = New-Item "$out/lib" -ItemType Directory
Copy-Item "$PSScriptRoot/module/*" $out -Recurse
Copy-Item "$bin/*.dll", "$bin/runtimes" "$out/lib" -Recurse
Move-Item "$out/lib/TrustTools.PowerShell.dll", "$out/lib/TrustTools.Loader.dll" $out
