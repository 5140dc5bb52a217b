BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath

    # Capital and small i, dates, negative and large numbers and order are what cultures and zones change.
    function Get-Answer {
        $key = Import-TrustKey "$RepositoryRoot/tests/Data/keys/ed25519.private.text"
        $moment = [DateTimeOffset]::new(2030, 3, 4, 5, 6, 7, [timespan]::Zero)
        $folder = New-Item "$TestDrive/$(New-Guid)" -ItemType Directory

        $token = New-Biscuit -PrivateKey $key -Datalog 'id({ID}); at({at}); n(-1234567); s({"i", "I", "ä", "z"});' -Parameter @{ id = 'Iı'; at = $moment.LocalDateTime } -ExpiresAt '2030-03-04 05:06'
        $token.Blocks.Source
        '2030-03-04T05:05:59', '2030-03-04T06:06:01+01:00', $moment.LocalDateTime | ForEach-Object {
            (Test-Biscuit "BISCUIT:$token" -PublicKey "$($key.PublicKey)".ToUpperInvariant() -Authorizer 'ALLOW IF n($n), $n < -1000;' -Time $_).Reason
        }

        $policy = "AUTHORIZER: `"POLICY`"`nLICENSEES: `"Iı`"`nCONDITIONS: &price > 1.25 && @n == -1234567 && at == `"20300304050607`" && id ~= `"^[a-i]+$`";"
        1.5, 1.125 | ForEach-Object { (Test-KeyNoteCompliance -Policy $policy -Requester Iı -Attribute @{ price = $_; n = -1234567; at = $moment.LocalDateTime; id = 'hi' }).Reason }
        "$(New-KeyNoteAssertion -PrivateKey $key -Licensees Iı -Constant @{ PRICE = 1234.5 } -Algorithm SIG-ED25519-HEX)"

        $model = Import-PolicyModel -Membership @{ MEMBER = 'read'; GROUP = 'Iı'; KIND = 'right' } -Grant ('ida', 'Ida2', 'zoe', 'äda', 1.5).ForEach{ @{ subject = $_; right = 'Iı'; object = 'wiki'; effect = 'allow' } }
        $model | Get-PolicyAccess -Right read | ForEach-Object Subject
        $model | Get-PolicyAccess -Subject 'I*' -Right read | ForEach-Object Subject
        (Invoke-PolicyQuery 'holds(s_ida, a_read, o_wiki)' -Policy $model).Reason

        Set-Content "$folder/a.csv" 'ID;SERIAL', 'ida;-1234567', 'Ida;2', 'äda;3'
        $program = Import-QcmProgram -Data @{ A = "$folder/a.csv" }
        (Invoke-QcmQuery A -Program $program).Members | ConvertTo-Json -Compress
        $certificate = New-QcmCertificate -PrivateKey $key -Statement 'A+ >= { "i", "I", "ä", -1234567 }' -Time '2030-03-04' -ExpiresIn 1h
        "$certificate"
        '2030-03-04T00:30:00', '2030-03-04T01:30:00' | ForEach-Object { (Test-QcmMember (-1234567) 'K$A' -Principal @{ K = $key } -Certificate $certificate -Offline -Time $_).Reason }

        Import-TrustKeySet -Path "$RepositoryRoot/tests/Data/keys/set.json" | Export-TrustKeySet
        $key | Revoke-TrustCredential -Store "$folder/revoked.db" -Time '2030-03-04'
        (Test-Biscuit $token -PublicKey $key -Authorizer 'allow if true;' -Time '2030-03-04T01:00' -Revocation "$folder/revoked.db").Reason
    }

    function Invoke-Elsewhere([string] $Culture, [string] $Zone, [scriptblock] $Script) {
        $before = [cultureinfo]::CurrentCulture, $env:TZ
        try {
            [cultureinfo]::CurrentCulture, $env:TZ = $Culture, $Zone
            [TimeZoneInfo]::ClearCachedData()
            & $Script
        }
        finally {
            [cultureinfo]::CurrentCulture, $env:TZ = $before
            [TimeZoneInfo]::ClearCachedData()
        }
    }

    $ErrorActionPreference = 'Stop'
    $expected = Invoke-Elsewhere '' UTC { Get-Answer }
}

Describe 'All four systems' {
    It 'give the right answers in the invariant culture' {
        $expected[0] | Should -BeLike '*at(2030-03-04T05:06:07Z)*n(-1234567)*2030-03-04T05:06:00Z*'
        $expected[1..5] | ForEach-Object { $_ -match '^allowed by|gives "true"' } | Should -Be $true, $false, $false, $true, $false
        $expected | Should -Contain '1.5'
        $expected -like '-1234567 is in K$A*' | Should -HaveCount 1
    }

    It 'give the same under <Culture> in <Zone>' -ForEach @(
        @{ Culture = 'tr-TR'; Zone = 'Pacific/Kiritimati'; Number = '-1,5'; Hours = 14 }
        @{ Culture = 'de-DE'; Zone = 'America/St_Johns'; Number = '-1,5'; Hours = -3.5 }
        @{ Culture = 'sv-SE'; Zone = 'Asia/Kathmandu'; Number = "`u{2212}1,5"; Hours = 5.75 }
        @{ Culture = 'th-TH'; Zone = 'Pacific/Pago_Pago'; Number = '-1.5'; Hours = -11 }
    ) {
        $shown, $offset, $answers = Invoke-Elsewhere $Culture $Zone { (-1.5).ToString(); [TimeZoneInfo]::Local.BaseUtcOffset.TotalHours; Get-Answer }

        $shown | Should -BeExactly $Number

        # Windows takes no zone from the environment.
        if (-not $IsWindows) { $offset | Should -Be $Hours }
        [string]::Equals($answers -join "`n", $expected -join "`n") | Should -BeTrue -Because (Compare-Object $expected $answers -CaseSensitive | Out-String -Width 400)
    }
}
