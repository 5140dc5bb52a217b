BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    . "$PSScriptRoot/Support/WebServer.ps1"
    Import-Module $ModulePath
    $hr, $ra = (New-TrustKey), (New-TrustKey)
    $aliases = @{ HR = $hr.PublicKey; RA = $ra.PublicKey }
    $staff = @{ Set = 'HR$Staff'; Principal = $aliases }
    $servers = [Collections.Generic.List[IDisposable]]::new()

    filter Register-Server { $servers.Add($_); $_ }

    function Publish-Staff([string] $Path, [object[]] $Member, [hashtable] $More = @{}) {
        Publish-QcmProgram (Import-QcmProgram -Data @{ Staff = $Member }) -Path $Path -PrivateKey $hr -ExpiresIn 30d @More
    }

    function Get-Bucket([string] $Path) { Get-ChildItem $Path -Filter '*-*.qcm' }

    function Get-ElementCertificate([string] $Path, [string] $Member) {
        Get-Bucket $Path | Import-QcmCertificate | Where-Object Statement -Like "Staff*{ `"$Member`" |*"
    }

    function Assert-Denial([object] $Decision, [string] $Reason) {
        $Decision.Allowed | Should -BeFalse
        $Decision.Reason | Should -BeLike $Reason
    }
}

AfterAll { $servers | ForEach-Object Dispose }

Describe 'A relying party, an issuer and a revocation authority in three processes' {
    BeforeAll {
        $jobs = [Collections.Generic.List[object]]::new()
        function Start-Party([string] $Source, [string] $Export, [hashtable] $Data = @{}, [hashtable] $Principal = @{}, [hashtable] $Peer = @{}) {
            $job = Start-Job {
                Import-Module $using:ModulePath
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

        $revoked = "$TestDrive/revoked.json"
        Set-Content $revoked '[]'
        $authority = Start-Party 'Revoked- = Lost-;' 'Revoked-' -Data @{ 'Lost-' = $revoked }
        $relay = Start-QcmRelay $authority.Uri | Register-Server
        $issuer = Start-Party 'Staff = { x | (x, n) <- { ("ann", 1), ("bo", 2) }, n notin RA$Revoked- };' Staff -Principal @{ RA = $authority.Key } -Peer @{ RA = "$($relay.Uri)" }
        $query = @{ Set = 'HR$Staff'; Principal = @{ HR = $issuer.Key }; Peer = @{ HR = $issuer.Uri }; Refresh = $true }
    }

    BeforeEach {
        Set-Content $revoked '[]'
        $relay.Target, $relay.Replays, $relay.Meeting, $relay.Rewrite = $authority.Uri, $false, $null, $null
        $first = Test-QcmMember ann @query -Timeout 1m
        $first.Allowed | Should -BeTrue -Because $first.Reason
    }

    AfterAll { $jobs | Remove-Job -Force }

    It 'denies after a revocation, and only the one revoked' {
        Set-Content $revoked '[1]'
        $decision = Test-QcmMember ann @query
        $decision.Allowed | Should -BeFalse
        $decision.Missing | Should -BeNullOrEmpty
        (Test-QcmMember bo @query).Allowed | Should -BeTrue
    }

    It 'denies when the authority is slow' {
        $relay.Meeting = [Threading.CountdownEvent]::new(100)
        Assert-Denial (Test-QcmMember ann @query -Timeout 4s) '*Revoked-*did not answer within the timeout*'
    }

    It 'denies when an old answer is replayed' {
        Set-Content $revoked '[1]'
        $relay.Replays = $true
        Assert-Denial (Test-QcmMember ann @query) '*Revoked-*replay*'
    }

    It 'denies when the answer is signed with the wrong key' {
        $relay.Target = (Start-QcmServer 'Revoked- = {};' -PrivateKey $ra -Export Revoked- | Register-Server).Uri
        $relay.Rewrite = $authority.Key, "$($ra.PublicKey)"
        Assert-Denial (Test-QcmMember ann @query) '*Revoked-*refused*sign*'
    }

    # Last, because the authority does not come back.
    It 'denies when the authority is stopped' {
        Stop-Job $jobs[0]
        $relay.Dispose()
        Assert-Denial (Test-QcmMember ann @query) '*Revoked-*cannot be reached*'
        Assert-Denial (Test-QcmMember 1 -Set '{ 1 } except RA$Revoked-' -Principal @{ RA = $authority.Key } -Peer @{ RA = $authority.Uri }) '*cannot be reached*'
    }
}

Describe 'A server' {
    # Elsewhere, listening on every address needs an administrator or asks the firewall.
    It 'takes 0.0.0.0 for every address' -Skip:(-not $IsLinux) {
        $server = Start-QcmServer 'Staff = { "ann" };' -PrivateKey $hr -Export Staff -Address 0.0.0.0 -ErrorAction Stop
        try { (Test-QcmMember ann @staff -Peer @{ HR = "http://127.0.0.1:$($server.Uri.Port)" }).Outcome | Should -Be 'Allowed' }
        finally { Stop-QcmServer $server }
    }

    It 'sends no body in reply to HEAD' {
        $uri = (Start-QcmServer 'Staff = { "ann" };' -PrivateKey $hr -Export Staff | Register-Server).Uri
        $client = [Net.Sockets.TcpClient]::new($uri.Host, $uri.Port) | Register-Server
        $client.ReceiveTimeout = 60000
        $client.GetStream().Write([Text.Encoding]::ASCII.GetBytes("HEAD / HTTP/1.1`r`nHost: $($uri.Authority)`r`nConnection: close`r`n`r`n"))
        [IO.StreamReader]::new($client.GetStream()).ReadToEnd() | Should -BeLike "HTTP/1.1 404*`r`n`r`n"
    }
}

Describe 'Retrieval' {
    BeforeAll {
        $server = Start-QcmServer 'Staff = { "ann" }; Secret = { "ann" };' -PrivateKey $hr -Export Staff -ExpiresIn 1h | Register-Server
        $other = Start-QcmServer 'Revoked- = { "bo" };' -PrivateKey $ra -Export Revoked- | Register-Server
        $peers = @{ HR = $server; RA = $other }
    }

    It 'moves under 4 KB to test a member of 100,000' {
        $large = Start-QcmServer (Import-QcmProgram -Data @{ Staff = 1..100000 }) -PrivateKey $hr -Export Staff | Register-Server
        $decisions = 77777, 100001 | Test-QcmMember @staff -Peer @{ HR = $large } -Timeout 1m
        $decisions.Allowed | Should -Be $true, $false
        $decisions.MessageCount | Should -Be 1, 1
        $decisions.ByteCount | ForEach-Object { $_ | Should -BeIn (64..4095) }
    }

    It 'sends nothing with a pushed certificate, or with -Offline' {
        $before = $server.RequestCount
        $pushed = Test-QcmMember ann @staff -Peer $peers -Certificate (New-QcmCertificate $hr 'Staff+ >= { "ann" }' -ExpiresIn 1h)
        $pushed.Allowed | Should -BeTrue
        $pushed.MessageCount | Should -Be 0
        Assert-Denial (Test-QcmMember ann @staff -Peer $peers -Offline) '*-Offline*'
        $server.RequestCount | Should -Be $before
    }

    It 'caches within validity, unless refreshed, and asks only the peer it needs' {
        $before = $other.RequestCount
        $cached = @{ Program = Import-QcmProgram -Text 'ACL = HR$Staff; Unused- = RA$Revoked-;' -Principal $aliases; Set = 'ACL'; Peer = $peers }
        ('ann', 'ann' | Test-QcmMember @cached).MessageCount | Should -Be 1, 0
        (Test-QcmMember ann @cached -Refresh).MessageCount | Should -Be 1
        Assert-Denial (Test-QcmMember ann @cached -Time ([datetime]::UtcNow.AddHours(2))) '*expired*'
        $other.RequestCount | Should -Be $before
    }

    It 'answers for an unexported name as for one that does not exist' {
        $private, $absent = 'Secret', 'Absent' | ForEach-Object { Test-QcmMember ann -Set "HR`$$_" -Principal $aliases -Peer $peers }
        Assert-Denial $private '*does not export*'
        $private.Reason -replace 'Secret', 'Absent' | Should -Be $absent.Reason
    }

    It 'asks independent peers at once in <_>' -ForEach 'HR$Staff union RA$Staff', 'HR$Staff union ({ "ann" } except RA$Revoked-)' {
        $both = Start-QcmServer 'Staff = { "ann" }; Revoked- = {};' -PrivateKey $ra -Export Staff, Revoked- | Register-Server
        $left, $right = $server, $both | ForEach-Object { Start-QcmRelay $_.Uri } | Register-Server
        $left.Meeting = $right.Meeting = [Threading.CountdownEvent]::new(2)
        $result = Invoke-QcmQuery $_ -Principal $aliases -Peer @{ HR = $left.Uri; RA = $right.Uri }
        $result.Missing | Should -BeNullOrEmpty
        $result.Members | Should -Be 'ann'
    }

    It 'ends when two nodes refer to each other' {
        $relay = Start-QcmRelay $server.Uri | Register-Server
        $a = Start-QcmServer 'Staff = { "ann" } union RA$Staff;' -PrivateKey $hr -Export Staff -Principal $aliases -Peer @{ RA = $relay.Uri } | Register-Server
        $b = Start-QcmServer 'Staff = { "bo" } union HR$Staff;' -PrivateKey $ra -Export Staff -Principal $aliases -Peer @{ HR = $a } | Register-Server
        $relay.Target = $b.Uri
        $result = Invoke-QcmQuery 'HR$Staff' -Principal $aliases -Peer @{ HR = $a }
        $result.Members | Should -Be 'ann', 'bo'
        "$($result.Missing)" | Should -BeLike '*cycle*'
        $a.RequestCount, $b.RequestCount | Should -Be 1, 1
    }
}

Describe 'Publishing and mirrors' {
    BeforeEach { $site, $copy = 1, 2 | ForEach-Object { Join-Path $TestDrive (New-Guid) } }

    It 'revokes the certificate of a withdrawn element, and never reuses its serial number' {
        $null = Publish-Staff $site 'ann', 'bo'
        $ann, $bo = 'ann', 'bo' | ForEach-Object { Get-ElementCertificate $site $_ }
        (Test-QcmMember ann @staff -Peer @{ HR = $site } -Certificate $ann).Allowed | Should -BeTrue
        Assert-Denial (Test-QcmMember ann @staff -Offline -Certificate $ann) '*Revoked-*'

        (Publish-Staff $site 'bo').Withdrawn | Should -Be $ann.SerialNumber
        (Test-QcmMember ann @staff -Peer @{ HR = $site } -Certificate $ann).Allowed | Should -BeFalse

        (Publish-Staff $site 'ann', 'bo').Withdrawn | Should -Be $ann.SerialNumber
        (Get-ElementCertificate $site ann).SerialNumber | Should -Not -BeIn $ann.SerialNumber, $bo.SerialNumber
        (Get-ElementCertificate $site bo).SerialNumber | Should -Be $bo.SerialNumber
        (Test-QcmMember ann @staff -Peer @{ HR = $site }).Allowed | Should -BeTrue
    }

    It 'consults a separate revocation authority' {
        $null = Publish-Staff $site 'ann', 'bo' @{ RevocationAuthority = $ra.PublicKey }
        $null = Publish-QcmProgram "Revoked- = { `"$((Get-ElementCertificate $site ann).SerialNumber)`" };" -Path $copy -PrivateKey $ra -ExpiresIn 1h
        ('ann', 'bo' | Test-QcmMember @staff -Peer @{ HR = $site; RA = $copy }).Allowed | Should -Be $false, $true
        Assert-Denial (Test-QcmMember bo @staff -Peer @{ HR = $site }) '*RA$Revoked-*'
    }

    It 'serves a folder through <_>' -ForEach 'Start-QcmServer', 'a static server', 'its path' {
        $null = Publish-Staff $site (1..64)
        $peer = switch ($_) {
            'Start-QcmServer' { (Start-QcmServer -Path $site -PublicKey $hr.PublicKey | Register-Server).Uri }
            'a static server' { (Start-StaticServer $site | Register-Server).Uri }
            default { $site }
        }
        (7, 65 | Test-QcmMember @staff -Peer @{ HR = $peer }).Allowed | Should -Be $true, $false
        $null = Publish-Staff $site (8..40)
        (Test-QcmMember 7 @staff -Peer @{ HR = $peer }).Allowed | Should -BeFalse
        (Invoke-QcmQuery 'HR$Staff' -Principal $aliases -Peer @{ HR = $peer }).Members | Sort-Object | Should -Be (8..40)
    }

    It 'mirrors by <_> only what changed, and refuses what is older or tampered with' -ForEach 'pull', 'push' {
        $first = Publish-Staff $site (1..64)
        Copy-Item $site "$site-old" -Recurse
        $source = $_ -eq 'pull' ? (Start-StaticServer $site | Register-Server).Uri : $site
        $target = $_ -eq 'pull' ? $copy : (Start-QcmServer -Path $copy -PublicKey $hr.PublicKey -AcceptPush | Register-Server).Uri
        $sync = @{ Destination = $target; PublicKey = $hr.PublicKey; ErrorAction = 'Stop' }
        (Sync-QcmMirror $source @sync).FilesWritten | Should -Be $first.FileCount
        (Sync-QcmMirror $source @sync).FilesWritten | Should -Be 0

        # One bucket, the revocation set and the index.
        $null = Publish-Staff $site (1..65)
        (Sync-QcmMirror $source @sync).FilesWritten | Should -Be 3
        { Sync-QcmMirror "$site-old" @sync } | Should -Throw '*newer publication*'

        $null = Publish-Staff $site (1..66)
        Get-Bucket $site | Add-Content -Value 'x'
        { Sync-QcmMirror $source @sync } | Should -Throw '*not what the manifest lists*'
        (65, 66 | Test-QcmMember @staff -Peer @{ HR = $target }).Allowed | Should -Be $true, $false
    }

    It 'refuses a push that is not invited, or is by another key' {
        $null = Publish-Staff $site 'ann'
        $closed = Start-QcmServer -Path $site -PublicKey $hr.PublicKey | Register-Server
        $foreign = Start-QcmServer -Path $copy -PublicKey $ra.PublicKey -AcceptPush | Register-Server
        { Sync-QcmMirror $site $closed -PublicKey $hr.PublicKey -ErrorAction Stop } | Should -Throw '*-AcceptPush*'
        { Sync-QcmMirror $site $foreign -PublicKey $hr.PublicKey -ErrorAction Stop } | Should -Throw '*sign*'
        Get-ChildItem $copy -Filter '*.qcm' | Should -BeNullOrEmpty
    }
}
