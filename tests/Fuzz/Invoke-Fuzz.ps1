#Requires -Version 7.4
<#
.SYNOPSIS
Fuzzes the parsers and decoders with SharpFuzz and AFL++. See docs/fuzzing.md.
.EXAMPLE
dotnet pwsh tests/Fuzz/Invoke-Fuzz.ps1 datalog keynote -Minutes 30
#>
[CmdletBinding(PositionalBinding = $false)]
param(
    # The default is every target.
    [Parameter(ValueFromRemainingArguments)]
    [string[]] $Target,

    # For each target.
    [double] $Minutes = 5,

    # How many targets run at once.
    [int] $ThrottleLimit = 2,

    # Each run gets a folder of its own in here.
    [string] $OutputPath = "$PSScriptRoot/../../artifacts/fuzz"
)

$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
$null = Get-Command afl-fuzz
$root = (New-Item $OutputPath -ItemType Directory -Force).FullName
$run = (New-Item "$root/$(Get-Date -Format yyyyMMdd-HHmmss)" -ItemType Directory).FullName

if (-not (Test-Path -LiteralPath "$root/tools/sharpfuzz")) {
    dotnet tool install SharpFuzz.CommandLine --version 2.3.0 --tool-path "$root/tools" --allow-roll-forward | Out-Host
}

# Copies, so that the next build cannot disturb a run. Instrumented code runs only under the fuzzer.
dotnet build $PSScriptRoot -c Release --nologo --verbosity quiet | Out-Host
'plain', 'instrumented' | ForEach-Object { Copy-Item "$PSScriptRoot/../../artifacts/bin/TrustTools.Fuzz/release" "$run/$_" -Recurse }
Get-ChildItem "$run/instrumented/TrustTools.*.dll" -Exclude '*.Fuzz.dll', '*.Loader.dll' | ForEach-Object { & "$root/tools/sharpfuzz" $_.FullName | Out-Host }

# The library parses protected keys and certificates for us, and the fuzzer must see its way through them.
& "$root/tools/sharpfuzz" "$run/instrumented/BouncyCastle.Cryptography.dll" Org.BouncyCastle.Asn1 Org.BouncyCastle.Pkcs Org.BouncyCastle.OpenSsl Org.BouncyCastle.Security | Out-Host

$settings = @{
    AFL_SKIP_BIN_CHECK = 1; AFL_MAP_SIZE = 65536; AFL_FORKSRV_INIT_TMOUT = 60000; AFL_NO_UI = 1; AFL_FAST_CAL = 1; AFL_DISABLE_TRIM = 1
    # These spare the machine's settings.
    AFL_SKIP_CPUFREQ = 1; AFL_NO_AFFINITY = 1; AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES = 1
    # Runaway allocation becomes an exception, and so a finding.
    DOTNET_GCHeapHardLimit = '0x40000000'
    TRUSTTOOLS_REPOSITORY = Convert-Path "$PSScriptRoot/../.."
    TMPDIR = (New-Item "$run/temp" -ItemType Directory).FullName
}
$variables = $settings.GetEnumerator() | ForEach-Object { "$($_.Key)=$($_.Value)" }

$results = ($Target ?? (dotnet "$run/plain/TrustTools.Fuzz.dll" list)) | ForEach-Object -ThrottleLimit $ThrottleLimit -Parallel {
    $name, $folder, $plain = $_, "$using:run/$_", "$using:run/plain/TrustTools.Fuzz.dll"
    env $using:variables dotnet $plain seeds $name $folder
    env $using:variables nice -n 5 afl-fuzz -i "$folder/seeds" -o $folder -x "$folder/dictionary" -t 10000 -G 8192 -V ([int] (60 * $using:Minutes)) `
        -- dotnet "$using:run/instrumented/TrustTools.Fuzz.dll" fuzz $name *> "$folder/afl.log"
    if ($LASTEXITCODE) { throw "afl-fuzz failed; see $folder/afl.log." }

    # afl-fuzz passes over a seed that fails, so the seeds are replayed too. A process for each hang keeps one from hiding the next.
    $crashes, $hangs = 'crashes', 'hangs' | ForEach-Object { , @(Get-ChildItem "$folder/default/$_" -Filter 'id*' | ForEach-Object FullName) }
    env $using:variables timeout 300 dotnet $plain replay $name (Get-ChildItem "$folder/seeds").FullName $crashes *> "$folder/findings.txt"
    $failed = [bool] $LASTEXITCODE
    $hangs | ForEach-Object { env $using:variables timeout 30 dotnet $plain replay $name $_ *>> "$folder/findings.txt" }

    $stats = Get-Content "$folder/default/fuzzer_stats" -Raw | ConvertFrom-StringData -Delimiter ':'
    [pscustomobject] @{
        Target = $name; Seconds = $stats.run_time; Executions = $stats.execs_done; Seeds = $stats.corpus_count - $stats.corpus_found
        Paths = $stats.corpus_count; Edges = $stats.edges_found; Crashes = $crashes.Count; Hangs = $hangs.Count
        Passed = -not ($failed -or $crashes -or $hangs)
    }
}

$results | Format-Table
"Inputs and findings.txt are in $run/<target>."
exit (@($results | Where-Object Passed).Count -eq @($Target ?? (dotnet "$run/plain/TrustTools.Fuzz.dll" list)).Count ? 0 : 1)
