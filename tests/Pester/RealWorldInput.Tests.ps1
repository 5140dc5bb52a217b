BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $keys = "$RepositoryRoot/tests/Data/keys"
    $key = Import-TrustKey "$keys/ed25519.private.text"

    function Split-AsMail([string] $Text, [int] $Width = 60) { ($Text -replace "(.{$Width})", "`$1 `r`n") + "`r`n" }

    function Get-Outcome([scriptblock] $Read, [string] $Text) {
        $ErrorActionPreference = 'Stop'
        try { "$(& $Read $Text)" } catch { "refused: $_" }
    }
}

Describe 'Pasted source text' {
    It 'in <Language> means the same or is refused with the name of the character' -ForEach @(
        @{ Language = 'Datalog'; Source = "a(`"x`", -1);`nb(`$v) <- a(`"x`", `$v);`ncheck if time(`$t), `$t < 2030-01-01T00:00:00Z;"; Read = { (New-Biscuit -PrivateKey $key -Datalog $args[0]).Blocks.Source } }
        @{ Language = 'KeyNote'; Source = "Authorizer: `"POLICY`"`nLicensees: 1-of(`"x`")`nConditions: @n > -1`n -> `"true`";"; Read = { (Test-KeyNoteCompliance -Policy $args[0] -Requester x).Outcome } }
        @{ Language = 'a policy'; Source = "initially holds(s`"x`", a_read, o_b) && !elt(s_a, S_b);"; Read = { Import-PolicyModel -Text $args[0] | Get-PolicyAccess | ForEach-Object { $_.Subject, $_.Right } } }
        @{ Language = 'QCM'; Source = "B- = { -1 };`nA = { v | v <- { `"x`", -1 }, v notin B- };"; Read = { (Invoke-QcmQuery A -Program $args[0]).Members } }
        @{ Language = 'an attribute file'; Source = "a = `"x`"`nb = `"y`""; Read = {
                Set-Content TestDrive:/attributes $args[0]
                (Test-KeyNoteCompliance -Policy "Authorizer: `"POLICY`"`nConditions: a . b == `"xy`";" -Requester x -AttributePath TestDrive:/attributes).Outcome
            }
        }
        @{ Language = 'a requester file'; Source = '"x"'; Read = {
                Set-Content TestDrive:/requester $args[0]
                (Test-KeyNoteCompliance -Policy "Authorizer: `"POLICY`"`nLicensees: `"x`"" -RequesterPath TestDrive:/requester).Outcome
            }
        }
    ) {
        $expected = Get-Outcome $Read $Source
        $expected | Should -Not -Match '^refused|Denied|^$'
        $wrong = foreach ($change in @('"', 0x201D), @(' ', 0xA0), @('-', 0x2013), @('(?<=^[^"]*("[^"]*"[^"]*)*)', 0x200B)) {
            foreach ($place in [regex]::Matches($Source, $change[0])) {
                $pasted = $Source.Remove($place.Index, $place.Length).Insert($place.Index, [char] $change[1])
                $outcome = Get-Outcome $Read $pasted
                if (-not $outcome.Equals($expected) -and -not $outcome.Contains('(U+{0:X4})' -f $change[1])) { "$pasted => $outcome" }
            }
        }
        $wrong | Should -BeNullOrEmpty
    }

    It 'does not blame a character in a string or comment' {
        Get-Outcome { New-BiscuitAuthorizer $args[0] } "a(`"it`u{2019}s`") b /* `u{2013} */ // `u{201C}" | Should -Match '^refused(?!(?s:.*)U\+)'
    }

    It 'warns of directory names that differ by <Case>' -ForEach @(
        @{ Case = 'an invisible character'; Name = "zo`u{EB}`u{200B}"; Warning = '*zero-width space (U+200B)*' }
        @{ Case = 'padding'; Name = "zo`u{EB}`0"; Warning = '*two different entities*' }
        @{ Case = 'how an accent is stored'; Name = "zoe`u{308}"; Warning = '*two different entities*' }
    ) {
        $null = Import-PolicyModel -Membership @{ Member = "zo`u{EB}"; Group = 'IT' } -Grant @{ Subject = $Name; Right = 'read'; Object = 'wiki'; Effect = 'Deny' } -WarningVariable warnings 3>$null
        "$warnings" | Should -BeLike $Warning
    }

    It 'in a signed credential is named when the signature fails' {
        $credential = "$(New-KeyNoteAssertion -PrivateKey $key -Licensees ann -Comment 'read only')"
        (Test-KeyNoteSignature $credential.Replace('read only', "read`u{A0}only")).Reason | Should -BeLike '*(U+00A0)*'
        (Test-KeyNoteSignature $credential.Replace('only', 'only ')).Reason | Should -BeLike '*spaces at the end of a line*'
    }
}

Describe 'Files as other programs leave them' {
    It 'an empty file does not pass for a block of checks' {
        Set-Content TestDrive:/narrow.datalog ''
        { New-Biscuit -PrivateKey $key | Add-BiscuitBlock -Path TestDrive:/narrow.datalog } | Should -Throw '*is empty*'
    }

    It 'a key set may expire at <_>' -ForEach '2030-01-31 08:00:00Z', '2030-01-31 09:00:00+01:00', '2030-01-31T09:00:00+0100' {
        Set-Content TestDrive:/set.json (Get-Content "$keys/set.json" -Raw).Replace('2030-01-31T08:00:00Z', $_)
        (Import-TrustKeySet -Path TestDrive:/set.json)[0].ExpiresAt | Should -Be ([DateTimeOffset] '2030-01-31T08:00:00Z')
    }

    It 'audit logs may be joined, with their byte-order marks and CR for line ends' {
        $record = "`u{FEFF}" + (Get-Content "$RepositoryRoot/tests/Data/audit/version1.jsonl")[0]
        Set-Content TestDrive:/audit.jsonl "$record`r$record"
        (Compare-TrustDecision -Policy 'allow if true;' -DifferencePolicy 'deny if true;' -AuditPath TestDrive:/audit.jsonl -ErrorAction Stop).Count | Should -Be 2
    }
}

Describe 'Pasted <Kind>' -ForEach @(
    @{ Kind = 'token'; Make = { New-Biscuit -PrivateKey $key }; Read = { Import-Biscuit $args[0] } }
    @{ Kind = 'third-party request'; Make = { New-Biscuit -PrivateKey $key | New-BiscuitThirdPartyRequest }; Read = { New-BiscuitThirdPartyBlock -Request $args[0] -PrivateKey $key -Datalog 'a(1);' } }
    @{ Kind = 'QCM certificate'; Make = { New-QcmCertificate -PrivateKey $key -Statement 'A+ >= { 1 }' -ExpiresIn 1h }; Read = { Import-QcmCertificate $args[0] } }
    foreach ($file in 'ed25519.public.text', 'p256.private.text', 'rsa.public.text', 'rsa.private.text') {
        @{ Kind = $file; Make = { Get-Content "$keys/$Kind" }; Read = { (Import-TrustKey -InputObject $args[0]).Fingerprint } }
    }
    @{ Kind = 'OpenSSH key'; Make = { 'ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAINdamAGCsQq31Uv+08lkBzoO4XLz2qYjJa8CGmj3B1Ea ann@example' }; Read = { Import-TrustKey -InputObject $args[0] } }
) {
    BeforeAll {
        $text = "$(& $Make)"
        $expected = "$(& $Read $text)"
    }

    It 'is read when wrapped, or with invisible characters' {
        Get-Outcome $Read (Split-AsMail $text) | Should -BeExactly $expected
        Get-Outcome $Read "`u{200B}`u{A0}$($text.Insert(30, "`u{AD}"))`u{200E}`u{202F}" | Should -BeExactly $expected
    }

    It 'is refused with the name of a dash or quote' {
        Get-Outcome $Read $text.Insert(30, "`u{2014}") | Should -BeLike 'refused*dash (U+2014)*'
        Get-Outcome $Read "`u{201C}$text`u{201D}" | Should -BeLike 'refused*quote (U+201C)*'
    }
}

Describe 'Pasted keys' {
    It 'stay apart when each is wrapped' {
        $texts = 'ed25519', 'p256', 'rsa' | ForEach-Object { Get-Content "$keys/$_.public.text" }
        Import-TrustKey -InputObject (-join $texts.ForEach{ Split-AsMail $_ }) | ForEach-Object Text | Should -Be $texts
    }

    It 'do not swallow a stray line' {
        { Import-TrustKey -InputObject "$($key.PublicKey)`nabcd" -ErrorAction Stop } | Should -Throw '*Line 2*'
    }

    It 'in PEM name the dash that replaced hyphens' {
        { Import-TrustKey -InputObject (Get-Content "$keys/p256.public.pem" -Raw).Replace('--', "`u{2014}") -ErrorAction Stop } | Should -Throw '*Line 1*(U+2014)*'
    }

    It 'in a key set may be indented with non-breaking spaces, and name a typographic quote' {
        $set = Get-Content "$keys/set.json" -Raw
        Set-Content TestDrive:/set.json $set.Replace(' ', "`u{A0}")
        (Import-TrustKeySet -Path TestDrive:/set.json).Id | Should -Be 1, 4294967295
        Set-Content TestDrive:/set.json $set.Replace('"ops"', "`u{201C}ops`u{201D}")
        { Import-TrustKeySet -Path TestDrive:/set.json -ErrorAction Stop } | Should -Throw '*line 6*(U+201C)*'
    }
}

Describe 'QCM data' {
    BeforeAll {
        function Read-Data([string] $Content, [string] $Name = 'A', [object] $Header) {
            $path = "$TestDrive/$(New-Guid)" + ($Content.StartsWith('[') ? '.json' : '.csv')
            Set-Content $path $Content.Replace('/', "`r`n")
            Invoke-QcmQuery $Name -Program (Import-QcmProgram -Data @{ $Name = $null -eq $Header ? $path : @{ Path = $path; Header = $Header } })
        }
    }

    It 'reads <Content>' -ForEach @(
        @{ Content = 'ann/bo'; Header = $false; Members = '["ann","bo"]' }
        @{ Content = 'ann/bo'; Header = $true; Members = '["bo"]' }
        @{ Content = 'idp|7/idp|8'; Header = $false; Members = '["idp|7","idp|8"]' }
        @{ Content = 'SamAccountName/ann/SamAccountName/# left/bo'; Members = '["ann","bo"]' }
        @{ Content = 'Name'; Members = '[]' }
        @{ Content = 'Kunde;Nummer/ann;1'; Members = '[["ann",1]]' }
        @{ Content = '"Last, First";Serial/Lee, Ann;1'; Members = '[["Lee, Ann",1]]' }
        @{ Content = 'sep=:/name:serial/ann:1'; Members = '[["ann",1]]' }
        @{ Content = 'name|serial/ann|1'; Members = '[["ann",1]]' }
        @{ Content = ',name,serial,/,ann,1,,/,,,'; Members = '[["ann",1]]' }
        @{ Content = "name/`u{FEFF}ann`u{A0}lee`u{200B}"; Members = '["ann lee"]' }
        @{ Content = '[{"name":"ann","n":1}, {"n":2,"name":"bo"},]'; Members = '[["ann",1],["bo",2]]' }
    ) {
        $result = Read-Data $Content -Header $Header
        $result.Missing | Should -BeNullOrEmpty
        ConvertTo-Json $result.Members -Compress | Should -BeExactly $Members
    }

    It 'counts <Content> as missing, and says why' -ForEach @(
        @{ Content = 'mallory/eve'; Why = "*'mallory', is a header*Header = `$false*" }
        @{ Content = 'mallory'; Why = '*is a header*' }
        @{ Content = 'mallory,user/eve,admin'; Why = '*is a header*' }
        @{ Content = '7/8'; Why = '*is a header*' }
        @{ Content = 'Users/name/eve'; Why = '*title*' }
        @{ Content = 'serial/7/"1,200"'; Why = "*'1,200' stands among integers*" }
        @{ Content = 'serial/1.23457E+11'; Why = '*lost or rounded*' }
        @{ Content = "name/`u{201C}eve`u{201D}"; Why = '*(U+201C)*' }
        @{ Content = '[{"name":"eve"}, {"group":"IT"}]'; Why = '*item 2 must have the members*' }
    ) {
        $result = Read-Data $Content 'A-'
        $result.IsCofinite | Should -BeTrue
        "$($result.Missing)" | Should -BeLike $Why
    }

    It 'revokes what a negative set seems to hold' {
        (Read-Data "[`" eve`u{200B}`", `"1200.0`"]" 'A-').Members | Where-Object { 'eve'.Equals($_) -or $_ -is [long] } | Should -Be 1200, 'eve'
    }
}
