# Times the built module for the benchmark program: a line of JSON in, a line of JSON out.
$ErrorActionPreference = 'Stop'
Import-Module TrustTools
$key = New-TrustKey

# Results are dropped, so that only the command is timed; each job first checks the answers to the same inputs.
function Measure-Pipeline([int] $Count, [scriptblock] $Pipeline) {
    $clock = [Diagnostics.Stopwatch]::StartNew()
    & $Pipeline
    @{ microseconds = $clock.Elapsed.TotalMicroseconds / $Count; peakMegabytes = (Get-Process -Id $PID).PeakWorkingSet64 / 1e6 }
}

function Assert-AllAllowed([object[]] $Decisions, [int] $Count) {
    if ($Decisions.Count -ne $Count) { throw 'The benchmark got a wrong number of answers.' }
    $Decisions | Assert-TrustAllowed
}

while ($line = [Console]::In.ReadLine()) {
    $request = $line | ConvertFrom-Json
    $options = $request.threads -gt 1 ? @{ ThrottleLimit = $request.threads } : @{}
    $answer = switch ($request.job) {
        'once' {
            Measure-Pipeline 1 { New-Biscuit $key | Test-Biscuit -PublicKey $key.PublicKey -Authorizer $request.authorizer | Assert-TrustAllowed }
        }
        'mint' {
            $users = (1..1000).ForEach{ [pscustomobject] @{ User = "u$_" } }
            Assert-AllAllowed ($users | New-Biscuit $key $request.datalog @options | Test-Biscuit -PublicKey $key.PublicKey -Authorizer $request.authorizer) $users.Count
            $all = @($users) * ($request.count / $users.Count)
            Measure-Pipeline $all.Count { $all | New-Biscuit $key $request.datalog @options > $null }
        }
        'authorize' {
            $options += @{ PublicKey = $request.key; Authorizer = New-BiscuitAuthorizer $request.authorizer }
            Assert-AllAllowed ($request.inputs | Test-Biscuit @options) $request.inputs.Count
            $all = $request.inputs * ($request.count / $request.inputs.Count)
            Measure-Pipeline $all.Count { $all | Test-Biscuit @options > $null }
        }
    }
    [Console]::Out.WriteLine(($answer | ConvertTo-Json -Compress))
}
