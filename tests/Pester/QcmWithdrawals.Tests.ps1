BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $hr, $ra = (New-TrustKey), (New-TrustKey)
    $staff = @{ Set = 'HR$Staff'; Principal = @{ HR = $hr.PublicKey; RA = $ra.PublicKey } }

    function Publish([string] $Text, [string] $Path, $Key = $hr) {
        $null = Publish-QcmProgram $Text -Path $Path -PrivateKey $Key -ExpiresIn 30d -ErrorAction Stop @args
    }

    function Get-Certificate([string[]] $Path, [string] $Name) {
        Get-ChildItem $Path -Filter '*-*.qcm' | Import-QcmCertificate | Where-Object Statement -Like "$Name*"
    }
}

Describe 'Two publications of one key' {
    BeforeEach {
        $site, $printers = 1, 2 | ForEach-Object { Join-Path $TestDrive (New-Guid) }
        Publish 'Staff = {"ann", "bo"};' $site
        $old = @(Get-Certificate $site Staff)
        Publish 'Staff = {"ann"};' $site
        Publish 'Printers = {1};' $printers
    }

    It 'keep a withdrawal when both lists are pushed' {
        $pushed = $old + (Get-Certificate $site Revoked) + (Get-Certificate $printers Revoked)
        ('ann', 'bo' | Test-QcmMember @staff -Offline -Certificate $pushed).Allowed | Should -Be $true, $false
    }

    It 'ask the peer when only the other list is pushed' {
        $pushed = $old + (Get-Certificate $printers Revoked)
        ('ann', 'bo' | Test-QcmMember @staff -Peer @{ HR = $site } -Certificate $pushed).Allowed | Should -Be $true, $false
        (Test-QcmMember ann @staff -Offline -Certificate $pushed).Reason | Should -BeLike '*pushed belongs to another publication*'
    }

    It 'do not stand in for each other as a peer' {
        $decision = Test-QcmMember bo @staff -Peer @{ HR = $printers } -Certificate $old
        $decision.Allowed | Should -BeFalse
        $decision.Reason | Should -BeLike '*another publication*'
    }

    It 'keep a withdrawal when a folder has only its buckets left' {
        Remove-Item "$site/manifest.qcm", "$site/serials.qcm"
        Publish 'Staff = {"ann"};' $site -WarningAction Ignore
        Test-QcmMember bo @staff -Peer @{ HR = $site } -Certificate $old | Should -BeFalse
        Test-QcmMember ann @staff -Peer @{ HR = $site } | Should -BeTrue
    }

    It 'do not hide the Revoked- that a program defines' {
        Publish 'Revoked- = {7};' $site
        Publish 'Printers = {1};' $printers
        $ask = @{ Set = '{7, 8} except HR$Revoked-'; Principal = $staff.Principal; Peer = @{ HR = $site } }
        (7, 8 | Test-QcmMember @ask -Certificate (Get-Certificate $printers Revoked)).Allowed | Should -Be $false, $true
        (7, 8 | Test-QcmMember @ask -Certificate (Get-Certificate $site, $printers Revoked)).Allowed | Should -Be $false, $true
    }

    It 'keep a withdrawal beside a revocation list of the same key' {
        $null = Get-TrustRevocationStore "$site.db" -Create
        Publish-TrustRevocationList "$site.db" -PrivateKey $hr -Path "$site.crl" -ExpiresIn 1h
        $list = Import-TrustRevocationList "$site.crl" -PublicKey $hr.PublicKey
        ('ann', 'bo' | Test-QcmMember @staff -Peer @{ HR = $site } -Certificate ($old + $list)).Allowed | Should -Be $true, $false
    }

    It 'do not let an authority''s unrelated folder clear what it revoked' {
        Publish 'Staff = {"ann"};' $site -RevocationAuthority $ra.PublicKey -WarningAction Ignore
        Publish "Revoked- = {`"$((Get-Certificate $site Staff).SerialNumber)`"};" "$site.ra" $ra
        Publish 'Printers = {1};' "$site.other" $ra
        Test-QcmMember ann @staff -Peer @{ HR = $site; RA = "$site.ra" } -Certificate (Get-Certificate "$site.other" Revoked) | Should -BeFalse
        (Test-QcmMember ann @staff -Peer @{ HR = $site; RA = "$site.other" }).Reason | Should -BeLike '*does not define Revoked-*'
    }
}

Describe 'A revoked certificate' {
    BeforeEach {
        $site = Join-Path $TestDrive (New-Guid)
        $program = 'Staff = {"ann", "bo"}; Other = {1};'
        Publish $program $site
        Get-Certificate $site 'Staff*"bo"' | Revoke-TrustCredential -Store "$site.db" -WarningAction Ignore
        function Get-Outcome { ('ann', 'bo' | Test-QcmMember @staff -Peer @{ HR = $site } -Revocation "$site.db").Outcome }
    }

    It 'stays revoked after <Slip>' -ForEach @(
        @{ Slip = 'a narrower publication'; Do = { Publish $program $site -Export Other } }
        @{ Slip = 'the publication of another program'; Do = { Publish 'Printers = {1};' $site } }
        @{ Slip = 'a lost manifest'; Do = { Remove-Item "$site/manifest.qcm" } }
        @{ Slip = 'a lost manifest and record'; Do = { Remove-Item "$site/manifest.qcm", "$site/serials.qcm" } }
        @{ Slip = 'lost buckets'; Do = { Remove-Item "$site/*-*.qcm" } }
        @{ Slip = 'losing all but the record'; Do = { Remove-Item "$site/*" -Exclude serials.qcm } }
        @{ Slip = 'a narrower publication and a lost manifest'; Do = { Publish $program $site -Export Other; Remove-Item "$site/manifest.qcm" } }
        @{ Slip = 'a narrower publication and a lost record'; Do = { Publish $program $site -Export Other; Remove-Item "$site/serials.qcm" } }
    ) {
        & $Do
        Publish $program $site -WarningAction Ignore
        Get-Outcome | Should -Be 'Allowed', 'Revoked'
    }

    It 'stays revoked when its name returns after every certificate has expired' {
        $site = Join-Path $TestDrive (New-Guid)
        Publish $program $site -Time ([datetime]::UtcNow.AddDays(-90))
        Get-Certificate $site 'Staff*"bo"' | Revoke-TrustCredential -Store "$site.db" -WarningAction Ignore
        Publish $program $site -Export Other
        Publish $program $site
        Get-Outcome | Should -Be 'Allowed', 'Revoked'
    }

    It 'is warned of when the record is lost with <_>' -ForEach 'manifest.qcm', '*-*.qcm' {
        Remove-Item "$site/serials.qcm", "$site/$_"
        $null = Publish-QcmProgram $program $site -PrivateKey $hr -ExpiresIn 30d -WarningVariable said 3>$null
        "$said" | Should -BeLike '*lost serials.qcm and other files*revoke the new ones too*'
    }

    It 'is replaced when its element is removed on purpose and added again' {
        Publish 'Staff = {"ann"};' $site
        Publish $program $site
        Get-Outcome | Should -Be 'Allowed', 'Allowed'
    }

    It 'is withdrawn, like the others, while its name is not published' {
        $held = Get-Certificate $site Staff
        Publish $program $site -Export Other
        Test-QcmMember ann @staff -Peer @{ HR = $site } -Certificate $held | Should -BeFalse
    }
}

Describe 'Folders of version 0.1.0' {
    BeforeAll {
        $frozen = "$RepositoryRoot/tests/Data/qcm/two-folders-0.1.0"
        $key = Import-TrustKey "$RepositoryRoot/tests/Data/keys/ed25519.private.text"
        $held = Import-QcmCertificate -Path "$frozen/held.txt"
        $ask = @{ Set = 'HR$Staff'; Principal = @{ HR = $key.PublicKey }; Time = '2025-01-01T12:00:00Z' }
        $later = @{ Time = '2025-01-01T06:00:00Z' }
    }

    BeforeEach {
        $site, $printers = 'staff', 'printers' | ForEach-Object { (Copy-Item "$frozen/$_" (Join-Path $TestDrive (New-Guid)) -Recurse -PassThru)[0].FullName }
    }

    It 'work as they are' {
        ('ann', 'bo' | Test-QcmMember @ask -Peer @{ HR = $site }).Allowed | Should -Be $true, $false
        ('ann', 'bo' | Test-QcmMember @ask -Peer @{ HR = $site } -Certificate $held).Allowed | Should -Be $true, $false
    }

    It 'keep a withdrawal when both lists are pushed' {
        $pushed = $held + (Get-Certificate $site, $printers Revoked)
        ('ann', 'bo' | Test-QcmMember @ask -Offline -Certificate $pushed).Allowed | Should -Be $true, $false
    }

    It 'keep their serial numbers and certificates when published again' {
        $serial = (Get-Certificate $site Staff).SerialNumber
        1, 2 | ForEach-Object { Publish 'Staff = {"ann"};' $site $key @later }
        (Get-Certificate $site Staff).SerialNumber | Should -Be $serial
        ('ann', 'bo' | Test-QcmMember @ask -Peer @{ HR = $site } -Certificate $held).Allowed | Should -Be $true, $false
    }

    It 'do not clear each other once either is published again' {
        Publish 'Printers = {1};' $printers $key @later
        ('ann', 'bo' | Test-QcmMember @ask -Offline -Certificate ($held + (Get-Certificate $printers Revoked))).Allowed | Should -Be $false, $false
        Publish 'Staff = {"ann"};' $site $key @later
        $pushed = @(Get-Certificate $site Staff) + (Get-Certificate "$frozen/printers" Revoked)
        Test-QcmMember ann @ask -Offline -Certificate $pushed | Should -BeFalse
    }

    It 'warn when their serial numbers cannot be matched to elements' {
        Remove-Item "$site/*-*.qcm"
        $null = Publish-QcmProgram 'Staff = {"ann"};' $site -PrivateKey $key -ExpiresIn 30d @later -WarningVariable said 3>$null
        "$said" | Should -BeLike '*lost the elements of 1 serial number,*'
    }
}

Describe 'A frozen folder of version 0.2.0' {
    BeforeAll {
        $frozen = "$RepositoryRoot/tests/Data/qcm/published-0.2.0"
        $key = Import-TrustKey "$RepositoryRoot/tests/Data/keys/ed25519.private.text"
        $ask = @{ Principal = @{ HR = $key.PublicKey }; Time = '2025-01-01T12:00:00Z' }
    }

    It 'keeps out other spellings and shapes' {
        $decisions = 'EVE', 'cy', @('cy', 1) | Test-QcmMember -Set 'cmpl{} except HR$Banned-' @ask -Peer @{ HR = $frozen }
        $decisions.Allowed | Should -Be $false, $true, $false
    }

    It 'gives a name that returns its serial numbers back' {
        Copy-Item $frozen "$TestDrive/returning" -Recurse
        Publish 'Staff = {"ann"};' "$TestDrive/returning" $key -Time '2025-01-01T06:00:00Z'
        $held = Import-QcmCertificate -Path "$frozen/../two-folders-0.1.0/held.txt"
        ('ann', 'bo' | Test-QcmMember -Set 'HR$Staff' @ask -Peer @{ HR = "$TestDrive/returning" } -Certificate $held).Allowed | Should -Be $true, $false
    }
}
