Import-Module TrustTools

# QCM: this process relies on an issuer, who relies on a revocation authority. Each of those is a process of its own.
$folder = New-Item (Join-Path ([IO.Path]::GetTempPath()) (New-Guid)) -ItemType Directory
$jobs = [Collections.Generic.List[object]]::new()

# A party makes its own key, so only the public half leaves its process.
function Start-Party([string] $Source, [string] $Export, [hashtable] $Data = @{}, [hashtable] $Principal = @{}, [hashtable] $Peer = @{}) {
    $module = Join-Path (Get-Module TrustTools).ModuleBase 'TrustTools.psd1'
    $job = Start-Job {
        Import-Module $using:module
        Import-QcmProgram -Text $using:Source -Data $using:Data -Principal $using:Principal |
            Start-QcmServer -PrivateKey (New-TrustKey) -Export $using:Export -Peer $using:Peer -Wait |
            ForEach-Object { @{ Uri = "$($_.Uri)"; Key = "$($_.PublicKey)" } }
    }
    $jobs.Add($job)
    while (-not ($party = Receive-Job $job -ErrorAction Stop)) {
        if ($job.Finished.WaitOne(100)) { throw "The server for $Export did not start." }
    }
    $party
}

try {
    $revoked = Join-Path $folder 'revoked.json'
    Set-Content $revoked '[]'
    $authority = Start-Party 'Revoked- = Lost-;' -Export 'Revoked-' -Data @{ 'Lost-' = $revoked }
    $issuer = Start-Party -Export Staff -Principal @{ RA = $authority.Key } -Peer @{ RA = $authority.Uri } -Source '
        Badges = { ("ann", 1), ("bo", 2) };
        Staff = { name | (name, serial) <- Badges, serial notin RA$Revoked- };'

    # Without -Refresh, an answer may be up to 30 seconds old.
    $query = @{ Set = 'HR$Staff'; Principal = @{ HR = $issuer.Key }; Peer = @{ HR = $issuer.Uri }; Refresh = $true }
    "ann at first: $((Test-QcmMember ann @query).Outcome)"

    Set-Content $revoked '[1]'
    "ann, her badge revoked: $((Test-QcmMember ann @query).Outcome)"
    "bo: $((Test-QcmMember bo @query).Outcome)"

    Stop-Job $jobs[0]
    $decision = Test-QcmMember bo @query
    "bo, the authority stopped: $($decision.Outcome). $($decision.Reason)"
}
finally {
    $jobs | Remove-Job -Force
    Remove-Item $folder -Recurse
}
