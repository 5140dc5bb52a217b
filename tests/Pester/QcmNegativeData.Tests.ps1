BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $hr = New-TrustKey
    $asHR = @{ Principal = @{ HR = $hr.PublicKey } }

    function Write-Data([string] $Text, [string] $Extension = 'csv') {
        $path = Join-Path $TestDrive "$(New-Guid).$Extension"
        Set-Content $path $Text -NoNewline
        $path
    }

    function Test-Banned($Who, $Banned) {
        $program = Import-QcmProgram 'Ok = Staff except Banned-;' -Data @{ Staff = @(, $Who); 'Banned-' = $Banned } -ErrorAction Stop
        Test-QcmMember -Value $Who -Set Ok -Program $program
    }

    function Assert-Denial($Decision, [string] $Reason) {
        $Decision.Outcome | Should -Be 'Denied'
        $Decision.Reason | Should -BeLike $Reason
    }
}

Describe 'A clean list' {
    It 'clears <Who>' -ForEach @(
        @{ Who = 'cy'; Text = "Name`nann`nbob`n" }
        @{ Who = 7; Text = "Serial`n1001`n1002`n" }
        @{ Who = 'cy'; Text = 'Name,Reason' }
        @{ Who = 'Ann'; Text = "Name`n`"Lee, Ann`"`n" }
    ) {
        (Test-Banned $Who (Write-Data $Text)).Outcome | Should -Be 'Allowed'
    }

    It 'gives the plain reason for an entry as written' {
        (Test-Banned ann (Write-Data "Name`nann`n")).Reason | Should -BeExactly '"ann" is not in Ok: "ann" is in Banned-'
    }

    It 'leaves a set in the text of the program exact' {
        Test-QcmMember ann '{"ann"} except Banned-' -Program 'Banned- = {"Ann"};' | Should -BeTrue
    }

    It 'leaves positive data exact' {
        Test-QcmMember ann Staff -Program (Import-QcmProgram -Data @{ Staff = @('Ann') }) | Should -BeFalse
    }

    It 'keeps an exemption on every route' {
        $program = Import-QcmProgram 'Banned- = Raw- except {7}; Ok = {7, 8, 9} except (Banned- union {});' -Data @{ 'Raw-' = Write-Data "Serial`n7`n8" }
        (7, 8, 9 | Test-QcmMember -Set Ok -Program $program).Allowed | Should -Be $true, $false, $true
        (Invoke-QcmQuery Ok -Program $program).Members | Should -Be 7, 9
    }
}

Describe 'A line that may be no entry' {
    It 'keeps out <Who>' -ForEach @(
        @{ Who = '0042'; Text = "0042`n1001`n1002`n"; Why = '*may be its file''s header*Header = $true*' }
        @{ Who = 'user'; Text = "user`nguest`n"; Why = '*may be its file''s header*' }
        @{ Who = '# 4'; Text = "Name`n# 4`n"; Why = '*may be a comment*' }
        @{ Who = '# 4'; Text = "# 4`nName`nann"; Why = '*may be a comment*' }
        @{ Who = '# 4', 1; Text = "Name,Door`nann,2`n# 4,1"; Why = '*may be a comment*' }
        @{ Who = 'bob'; Text = "Name`nann`nbob;left"; Why = '*part of a longer entry*' }
    ) {
        Assert-Denial (Test-Banned $Who (Write-Data $Text)) $Why
    }

    It 'is no entry once Header says so' {
        Test-Banned user @{ Path = Write-Data "user`nguest`n"; Header = $true } | Should -BeTrue
        Test-Banned guest @{ Path = Write-Data "user`nguest`n"; Header = $true } | Should -BeFalse
    }

    It 'keeps out the first name below a header that looks like a comment' {
        Assert-Denial (Test-Banned ann @{ Path = Write-Data "# who`nann`nbob"; Header = $true }) '*could be the header*'
    }

    It 'keeps out the row that Import-Csv took for a header' {
        Assert-Denial (Test-Banned mallory @('mallory', 'eve' | ConvertFrom-Csv)) '*Import-Csv took for a header*'
    }

    It 'keeps out the names in <Kind>' -ForEach @(
        @{ Kind = 'the raw text of a file'; Data = { { Get-Content $path -Raw } } }
        @{ Kind = 'unsplit lines'; Data = { , @(Get-Content $path) }; Text = "ann,left`nbob,left" }
        @{ Kind = 'trimmed lines'; Data = { , @((Get-Content $path).Trim()) }; Text = "ann,left`nbob,left" }
        @{ Kind = 'lines with bars'; Data = { , @(Get-Content $path) }; Text = "ann|left`nbob|left" }
        @{ Kind = 'lines with comments'; Data = { , @('ann', 'bob # left in May') } }
        @{ Kind = 'an Excel formula'; Data = { , @('ann', '="bob"') } }
        @{ Kind = 'one unsplit setting'; Data = { , @('ann, bob') } }
        @{ Kind = 'data of two shapes'; Data = { , @('ann', @('bob', 'left')) } }
    ) {
        $path = Write-Data ($Text ?? "ann`nbob`n") txt
        Test-Banned bob (& $Data) | Should -BeFalse
        Test-Banned cy (& $Data) | Should -BeTrue
    }

    It 'does not make Compromised- unusable' {
        $other = New-TrustKey
        $certificate = New-QcmCertificate $hr 'Staff >= {"ann"}' -ExpiresIn 1h
        $ask = { Test-QcmMember ann 'HR$Staff' @asHR -Certificate $certificate -Program (Import-QcmProgram -Data @{ 'Compromised-' = Write-Data $args[0] }) }
        & $ask "Issuer`n# stolen in May`n$($other.PublicKey)" | Should -BeTrue
        Assert-Denial (& $ask "Key`n$($hr.PublicKey | Export-TrustKey -Format KeyNote)") '*is compromised*'
    }
}

Describe 'Another spelling of an entry' {
    It 'is kept out, and the reason shows both: <Why>' -ForEach @(
        @{ Who = 'ann'; Entry = 'Ann'; Why = '*"ann" differs only in spelling from "Ann" in Banned-*Exact = $true*' }
        @{ Who = "ann`u{A0}lee"; Entry = "ann`u{A0}lee"; Why = '*"ann\u00a0lee"*"ann lee"*' }
        @{ Who = "jos`u{E9}"; Entry = "jose`u{301}"; Why = '*"jose\u0301"*' }
        @{ Who = 42; Entry = '0042'; Why = '*42 differs*"0042"*' }
        @{ Who = [guid] '0f8fad5b-d9cb-469f-a165-70867728950e'; Entry = '0F8FAD5B-D9CB-469F-A165-70867728950E'; Why = '*0f8fad5b*0F8FAD5B*' }
    ) {
        $decision = Test-Banned $Who (Write-Data "Name`n$Entry`n")
        $decision.Outcome | Should -Be 'Denied'
        $decision.Reason | Should -BeLikeExactly $Why
    }

    It 'covers a <Algorithm> key in <Format> form' -ForEach @(
        foreach ($algorithm in 'Ed25519', 'P256') { 'KeyNote', 'Pem', 'Jwk' | ForEach-Object { @{ Algorithm = $algorithm; Format = $_ } } }
    ) {
        $key = (New-TrustKey $Algorithm).PublicKey
        $text = $key | Export-TrustKey -Format $Format
        $file = Write-Data (([pscustomobject] @{ Key = $text } | ConvertTo-Csv) -join "`n")
        Test-Banned $key $file | Should -BeFalse
        Test-Banned $text @($key) | Should -BeFalse
        Test-Banned $hr.PublicKey $file | Should -BeTrue
    }

    It 'covers numbers against the text that Import-Csv gives' {
        $data = @{ Staff = @('Name,Serial', 'bob,1002', 'cy,1003' | ConvertFrom-Csv); 'CRL-' = Write-Data '[1002]' json }
        $program = Import-QcmProgram 'Ok = { x | (x, n) <- Staff, n notin CRL- };' -Data $data
        ('bob', 'cy' | Test-QcmMember -Set Ok -Program $program).Allowed | Should -Be $false, $true
    }

    It 'covers <Definition>' -ForEach @(
        @{ Definition = '{ n | (n, g) <- Raw- }' }
        @{ Definition = '{ n | (n, g) <- Raw-, g = "it" }' }
        @{ Definition = '{ m | (n, g) <- Raw-, (h, m) <- {("it", "bob")}, h = g }' }
    ) {
        $program = Import-QcmProgram "Banned- = $Definition; Ok = {`"bob`", `"cy`"} except (Banned- union {});" -Data @{ 'Raw-' = Write-Data "Name,Group`nBob,IT" }
        ('bob', 'cy' | Test-QcmMember -Set Ok -Program $program).Allowed | Should -Be $false, $true
        (Invoke-QcmQuery Ok -Program $program -WarningAction Ignore).Members | Should -Be 'cy'
    }

    It 'is named in a warning when a listing leaves somebody out' {
        $result = Invoke-QcmQuery '{"ann", "cy"} except Banned-' -Program (Import-QcmProgram -Data @{ 'Banned-' = @('Ann') }) -WarningVariable said 3>$null
        $result.Members | Should -Be 'cy'
        "$said" | Should -BeLikeExactly '*"ann"*"Ann"*'
    }

    It 'cannot be ruled out for a value that its encoding damaged' {
        Assert-Denial (Test-Banned "Jos`u{FFFD}" @("Jos`u{E9}")) '*U+FFFD*'
    }

    It 'is cleared under Exact, for <Kind>' -ForEach @(
        @{ Kind = 'a file'; Data = { @{ Path = Write-Data "Name`nAnn" } } }
        @{ Kind = 'a collection'; Data = { @{ Value = @('Ann') } } }
        @{ Kind = 'a script block'; Data = { @{ Value = { 'Ann' } } } }
    ) {
        $entry = (& $Data) + @{ Exact = $true }
        Test-Banned ann $entry | Should -BeTrue
        Test-Banned Ann $entry | Should -BeFalse
    }

    It 'is not cleared by a slip in the options: <Why>' -ForEach @(
        @{ Entry = @{ Value = @('Ann'); Exact = 'false' }; Why = '*$true or $false as Exact*' }
        @{ Entry = @{ Value = @('Ann'); Exakt = $true }; Why = '*Exact = $true*' }
        @{ Entry = @{ Value = $null }; Why = '*$null*' }
        @{ Entry = @{ Path = 'a.csv', 'b.csv'; Header = $true }; Why = '*one file*' }
    ) {
        { Test-Banned ann $Entry } | Should -Throw $Why
    }
}

Describe 'Data that is plainly not the list' {
    It 'is missing: <Why>' -ForEach @(
        @{ Data = { Write-Data "Name`nann;`nbob;`n" }; Why = '*stray separator*' }
        @{ Data = { Write-Data (('ann', 'bob' | ConvertTo-Csv) -join "`n") }; Why = '*only column is Length*' }
        @{ Data = { , @('ann', 'bob' | ConvertTo-Csv | ConvertFrom-Csv) }; Why = '*only column is Length*' }
        @{ Data = { Write-Data '"Service unavailable"' json }; Why = '*a single value*-AsArray*' }
        @{ Data = { Write-Data '503' json }; Why = '*a single value*' }
        @{ Data = { Write-Data '[{"error":"unauthorized"}]' json }; Why = '*server''s error*' }
        @{ Data = { Write-Data "Name`nJos`u{FFFD}" }; Why = '*U+FFFD*' }
        @{ Data = { , @("Jos`u{FFFD}") }; Why = '*U+FFFD*' }
        @{ Data = { Write-Data "Name`nSystem.Object[]" }; Why = '*how PowerShell prints*' }
        @{ Data = { , @("$([pscustomobject] @{ Name = 'ann' })") }; Why = '*how PowerShell prints*' }
        @{ Data = { , @("`e[32mann`e[0m") }; Why = '*colour codes*' }
        @{ Data = { , @('Name,Reason', 'ann,left' | ConvertFrom-Csv -Delimiter ';') }; Why = '*wrong separator*' }
        @{ Data = { { '["ann", "bob"]' } }; Why = '*or JSON*' }
        @{ Data = { , @('a.csv', 'b.csv') }; Why = '*list of file names*' }
    ) {
        $decision = Test-Banned cy (& $Data)
        Assert-Denial $decision $Why
        $decision.Missing.Count | Should -Be 1
    }
}

Describe 'A column that is picked from a wider list' {
    BeforeAll {
        function Get-Cleared($Rows) {
            $program = Import-QcmProgram 'Ok = {"ann", "bob", "cy"} except { n | (n, why) <- Rows- };' -Data @{ 'Rows-' = $Rows }
            $tested = 'ann', 'bob', 'cy' | Where-Object { Test-QcmMember $_ Ok -Program $program }
            "$((Invoke-QcmQuery Ok -Program $program -WarningAction Ignore).Members)" | Should -Be "$tested"
            "$tested"
        }
    }

    It 'skips no row of another width' {
        Get-Cleared @(@('bob', 'left'), @('ann', 'left', 'in May')) | Should -Be ''
    }

    It 'keeps out both names in one cell' {
        Get-Cleared (Write-Data "Name,Reason`nann;bob,left") | Should -Be 'cy'
    }

    It 'is not put off by the punctuation of a remark' {
        Get-Cleared (Write-Data "Name,Reason`nann,left;`nbob,System.Object[]") | Should -Be 'cy'
    }

    It 'is joined in linear work' {
        $data = @{ 'Left-' = 1..1000 | ForEach-Object { "u$_" }; 'Owners-' = 1..5000 | ForEach-Object { , @("U$_", "d$_") } }
        $program = Import-QcmProgram 'Banned- = { d | u <- Left-, (o, d) <- (Owners- union {("z", "z")}), o = u };' -Data $data
        ('d900', 'd4900' | Test-QcmMember -Set 'cmpl{} except Banned-' -Program $program -MaxSteps 500000).Outcome | Should -Be 'Denied', 'Allowed'
    }
}

Describe 'A list with an extra column' {
    BeforeEach {
        $site = Join-Path $TestDrive (New-Guid)
        $wide = Import-QcmProgram 'Ok = {"ann", "bob"} except (Banned- union {"x"});' -Data @{ 'Banned-' = Write-Data "Name,Reason`nbob,left`n" }
    }

    It 'clears nobody in <_>' -ForEach @(
        'Ok'
        '{"bob"} except { x | x <- Banned- }'
        '{"bob"} except { x | (x, y, z) <- Banned- }'
        '{("bob", 1)} except { (x, 1) | x <- Banned- }'
        '{"bob"} except { m | x <- Banned-, (y, m) <- {("bob", "bob")}, y = x }'
    ) {
        $result = Invoke-QcmQuery $_ -Program $wide
        $result.Members | Should -BeNullOrEmpty
        "$($result.Missing)" | Should -BeLike '*another number of columns*'
    }

    It 'stops the publication of a result' {
        { Publish-QcmProgram $wide $site -PrivateKey $hr -ExpiresIn 1d -ErrorAction Stop } | Should -Throw '*another number of columns*'
    }

    It 'is not published in a union with single values' {
        $program = Import-QcmProgram 'Banned- = One- union Two-;' -Data @{ 'One-' = @('bob'); 'Two-' = , @('ann', 'left') }
        { Publish-QcmProgram $program $site -PrivateKey $hr -ExpiresIn 1d -ErrorAction Stop } | Should -Throw '*would clear nobody*'
    }

    It 'is published with a warning, and clears only rows' {
        $null = Publish-QcmProgram $wide $site -PrivateKey $hr -ExpiresIn 1d -Export Banned -WarningVariable said 3>$null
        "$said" | Should -BeLike '*Banned-*several values*'
        $ask = @{ Set = 'cmpl{} except HR$Banned-'; Peer = @{ HR = $site } } + $asHR
        Assert-Denial (Test-QcmMember bob @ask) '*another number of columns*'
        Test-QcmMember -Value ('ann', 'left') @ask | Should -BeTrue
    }
}

Describe 'Across machines' {
    BeforeEach { $site = Join-Path $TestDrive (New-Guid) }

    It 'shows both spellings from <_>' -ForEach 'a server', 'a folder' {
        $program = Import-QcmProgram -Data @{ 'Banned-' = @('Ann') }
        $server = Start-QcmServer $program -PrivateKey $hr -Export Banned
        try {
            $null = Publish-QcmProgram $program $site -PrivateKey $hr -ExpiresIn 1d
            $decision = Test-QcmMember ann '{"ann"} except HR$Banned-' @asHR -Peer @{ HR = $_ -eq 'a server' ? $server : $site }
            $decision.Reason | Should -BeLikeExactly '*"ann" differs only in spelling from "Ann"*'
        }
        finally { Stop-QcmServer $server }
    }

    It 'keeps Exact' {
        $null = Publish-QcmProgram (Import-QcmProgram -Data @{ 'Banned-' = @{ Value = @('Ann'); Exact = $true } }) $site -PrivateKey $hr -ExpiresIn 1d
        ('ann', 'Ann' | Test-QcmMember -Set 'cmpl{} except HR$Banned-' @asHR -Peer @{ HR = $site }).Allowed | Should -Be $true, $false
    }

    It 'warns of an entry that <Why>' -ForEach @(
        @{ Data = @{ 'Banned-' = @('ann ') }; Why = 'holds stray spaces' }
        @{ Data = @{ Staff = @("ann`u{200B}") }; Why = 'holds stray spaces, or invisible' }
        @{ Data = @{ 'Banned-' = @("jose`u{301}") }; Why = 'is not in the usual Unicode form' }
        @{ Data = @{ 'Banned-' = @('0F8FAD5B-D9CB-469F-A165-70867728950E') }; Why = 'is a GUID' }
        @{ Data = @{ 'Banned-' = @('0042') }; Why = 'is a number with leading zeros' }
    ) {
        $null = Publish-QcmProgram (Import-QcmProgram -Data $Data) $site -PrivateKey $hr -ExpiresIn 1d -WarningVariable said 3>$null
        "$said" | Should -BeLike "*may not match as meant: it $Why*"
    }

    It 'publishes a clean list without a warning' {
        $program = Import-QcmProgram 'Ok = Staff except Banned-;' -Data @{ Staff = 'Ann Lee', 'bob', 7; 'Banned-' = Write-Data "Name`nbob`n8" }
        $null = Publish-QcmProgram $program $site -PrivateKey $hr -ExpiresIn 1d -WarningVariable said
        $said | Should -BeNullOrEmpty
    }
}
