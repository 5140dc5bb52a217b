# Time and peak memory of refusing a hostile block under the default limits, each in a new process that has the built module.
param([string] $TokenPath, [string] $PublicKey)

. "$PSScriptRoot/../build/Workspace.ps1"
Import-Module $ModulePath

if ($TokenPath) {
    $text = Get-Content -LiteralPath $TokenPath
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $decision = Test-Biscuit $text -PublicKey $PublicKey -Authorizer 'allow if true'
    $reason = @($decision.Reason; $decision.FailedChecks.Reason)[0]
    return '{0,5:N2} s {1,4:N0} MB  {2}: {3}' -f $clock.Elapsed.TotalSeconds, ((Get-Process -Id $PID).PeakWorkingSet64 / 1e6), $decision.Outcome, $reason
}

$numbers = -join (1..1000).ForEach{ "n($_);" }
$blocks = [ordered] @{
    'cartesian rule'  = $numbers + 'x($a, $b, $c) <- n($a), n($b), n($c);'
    'cartesian check' = $numbers + 'check if n($a), n($b), n($c), $a + $b + $c < 0;'
    'string growth'   = "s(`"$('x' * 200000)`"); check if s(`$s), (`$s$(' + $s' * 5000)).length() > 0;"
    'heavy regex'     = "check if `"$('a' * 500000)`".matches(`"(a{1,100}){1,100}b`");"
    'costly reason'   = -join (1..400).ForEach{ "n($_);" } + 'p($a, $b) <- n($a), n($b);' + ('check if z(1);' * 20000)
    'nested closures' = 'l([1, 2, 3, 4]); check if l($l), ' + (-join (1..40).ForEach{ "`$l.all(`$v$_ -> " }) + 'true' + (')' * 40)
}
$key = New-TrustKey
$file = New-TemporaryFile
try {
    foreach ($name in $blocks.Keys) {
        New-Biscuit -PrivateKey $key | Add-BiscuitBlock -Datalog $blocks[$name] | Export-Biscuit -Path $file -Force
        Write-Host -NoNewline $name.PadRight(17)
        Invoke-Pwsh -File $PSCommandPath -ArgumentList $file, "$($key.PublicKey)"
    }
}
finally {
    Remove-Item $file
}
