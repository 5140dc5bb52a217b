# Loads a server of the built module, in a process of its own, with 16 clients: every answer is checked, and its memory is read between rounds.
param([int] $Rounds = 3, [int] $QueriesInRound = 10000)

. "$PSScriptRoot/../build/Workspace.ps1"
$env:PSModulePath = $OutFolder + [IO.Path]::PathSeparator + $env:PSModulePath
Import-Module TrustTools

$key = New-TrustKey
$memory = New-TemporaryFile
$job = Start-Job -ArgumentList $ModulePath, (Export-TrustKey $key), $memory.FullName {
    param([string] $Module, [string] $Key, [string] $MemoryFile)
    Import-Module $Module
    "$(Start-QcmServer "Even = { $((1..100000).ForEach{ 2 * $_ } -join ',') };" -PrivateKey $Key -Export Even)"
    while ($true) {
        if (-not (Test-Path $MemoryFile)) { Set-Content $MemoryFile ([GC]::GetTotalMemory($true) / 1e6) }
        Start-Sleep -Milliseconds 100
    }
}
try {
    while (-not ($uri = Receive-Job $job -ErrorAction Stop)) { Start-Sleep -Milliseconds 100 }
    $ask = @{ Set = 'R$Even'; Principal = @{ R = $key.PublicKey }; Peer = @{ R = $uri }; Refresh = $true }
    "One membership query against 100,000 moves $((Test-QcmMember 2 @ask).ByteCount) bytes."

    foreach ($round in 1..$Rounds) {
        $clock = [Diagnostics.Stopwatch]::StartNew()
        $wrong = 1..16 | ForEach-Object -ThrottleLimit 16 -Parallel {
            $ask, $random, $http = $using:ask, [Random]::new($_), [Net.Http.HttpClient]::new()
            $http.DefaultRequestHeaders.ExpectContinue = $true
            foreach ($i in 1..($using:QueriesInRound / 16)) {
                if ($i % 10) {
                    $value = $random.Next(1, 200000)
                    $decision = Test-QcmMember $value @ask
                    if ($decision.Allowed -ne ($value % 2 -eq 0) -or $decision.Missing) { $decision.Reason }
                    continue
                }

                # One request in ten is random bytes, and one in five of those is too large.
                $junk = [byte[]]::new($i % 50 ? 200 : 1MB)
                $random.NextBytes($junk)
                try { $status = [int] $http.PostAsync("$($using:uri)query", [Net.Http.ByteArrayContent]::new($junk)).GetAwaiter().GetResult().StatusCode }
                catch { $status = $junk.Length -eq 1MB ? 413 : 0 }
                if ($status -notin 413, 422) { "junk was answered with $status" }
            }
        }
        $seconds = $clock.Elapsed.TotalSeconds
        Remove-Item $memory
        while (-not ($megabytes = Get-Content $memory -ErrorAction Ignore)) { Start-Sleep -Milliseconds 100 }
        'Round {0}: {1:N0} requests in {2:N1} s, {3} wrong, server heap {4:N1} MB' -f $round, $QueriesInRound, $seconds, @($wrong).Count, [double] $megabytes
        $wrong | Select-Object -First 3
    }
}
finally {
    Remove-Job $job -Force
    Remove-Item $memory -ErrorAction Ignore
}
