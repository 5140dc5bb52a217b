BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $keys = @{ L = New-TrustKey; R = New-TrustKey; K = New-TrustKey; Alice = New-TrustKey }
    $aliases = @{}
    $keys.Keys | ForEach-Object { $aliases[$_] = $keys[$_].PublicKey }
    $start = [datetime]::UtcNow.Date.AddDays(-1)

    # Each statement is 'Signer: bound'.
    function New-Bound([string[]] $Statement, [datetime] $At = $start, [timespan] $For = '5.00:00:00') {
        foreach ($text in $Statement) {
            $signer, $bound = $text -split ': ', 2
            New-QcmCertificate $keys[$signer] $bound -Principal $aliases -Time $At -ExpiresIn $For
        }
    }

    function Get-Answer([string] $Query, [hashtable] $With = @{}) { Invoke-QcmQuery $Query -Principal $aliases @With -ErrorAction Stop }

    function Assert-Set([object] $Result, [string] $Expected) { "$Result" | Should -BeExactly "$(Get-Answer $Expected)" }
}

Describe 'Worked examples' {
    BeforeAll {
        $local = 'LocalUsers = {L}; ACL = LocalUsers union R$ACL;'
        $server = Start-QcmServer -Program 'ACL = {Alice, 7};' -PrivateKey $keys.R -Principal $aliases -Export ACL
    }
    AfterAll { Stop-QcmServer $server }

    It 'answers <Query> with <Expected> in <Messages> messages' -ForEach @(
        @{ Query = 'ACL'; Expected = '{L, Alice, 7}'; Messages = 1; Push = @() }
        @{ Query = '{"yes" | x <- ACL, x = Alice}'; Expected = '{"yes"}'; Messages = 1; Push = @() }
        @{ Query = '{"yes" | x <- ACL, x = K}'; Expected = '{}'; Messages = 1; Push = @() }
        @{ Query = '{"yes" | x <- ACL, x = Alice}'; Expected = '{"yes"}'; Messages = 0; Push = 'R: ACL+ >= {Alice}' }
        @{ Query = 'ACL'; Expected = '{L, Alice}'; Messages = 0; Push = 'R: ACL+ >= {Alice}' }
    ) {
        $result = Get-Answer $Query @{ Program = $local; Peer = @{ R = $server }; Certificate = @(New-Bound $Push) }
        Assert-Set $result $Expected
        $result.MessageCount | Should -Be $Messages
    }

    It 'keeps the local part and reports the rest when R cannot be reached' {
        $result = Get-Answer ACL @{ Program = $local; Peer = @{ R = "$TestDrive/absent" } }
        Assert-Set $result '{L}'
        $result.Bound | Should -Be Lower
        $result.Missing | Should -BeLike 'R$ACL*'
    }

    It 'gives <Expected> for <Query> with <Push> <Program>' -ForEach @(
        $acl, $q = 'K: ACL+ >= {(L,1),(R,2)}', '{x | (x,n) <- K$ACL, n notin K$CRL-}'
        $guarded, $implicit = 'Compromised- = K$Compromised-; ACL+ = {x | R notin Compromised-, x <- R$ACL+};', 'Compromised- = K$Compromised-; ACL = R$ACL;'
        $offline = 'K: u+ >= {"v" | 5 notin K$Revoked-}'
        @(
            , ('{x | (x,n) <- ACL, n notin CRL}', '{L}', @(), 'ACL = {(L,1),(R,2)}; CRL- = {2};')
            , ('K$ACL', '{(L,1),(R,2)}', $acl)
            , ('K$CRL-', 'cmpl{2}', 'K: CRL- <= cmpl{2}')
            , ($q, '{R}', ($acl, 'K: CRL- <= cmpl{2}'))
            , ($q, '{L, R}', ($acl, 'K: CRL- <= cmpl{2}', 'K: CRL- <= cmpl{1}'))
            , ($q, '{}', $acl)
            foreach ($text in $guarded, $implicit) {
                , ('ACL', '{1}', ('R: ACL >= {1}', 'K: Compromised- <= {}'), $text)
                , ('ACL', '{}', ('R: ACL >= {1}', 'K: Compromised- <= {R}'), $text)
                , ('ACL', '{}', 'R: ACL >= {1}', $text)
            }
            , ('R$ACL', '{1}', ('R: ACL >= {1} union K$ACL', 'K: ACL >= {2}'), 'Compromised- = {K};')
            , ('K$CRL-', 'cmpl{}', 'K: CRL- <= {}', 'Compromised- = {K};')
            , ('{y | x <- {K, R}, y <- x$ACL+ except x$CRL-}', '{1, 4}', ('K: ACL >= {1,2}', 'K: CRL- <= {2,4}', 'R: ACL >= {3,4}', 'R: CRL- <= {1,3}'))
            , ('flatten {cmpl{1}, {1}}', 'cmpl{}', @())
            , ('K$u', '{"v"}', ($offline, 'K: Revoked- <= cmpl{5}'))
            , ('K$u', '{}', ($offline, 'K: Revoked- <= {5}'))
            , ('K$u', '{}', $offline)
            # Only a key speaks for its names.
            , ('K$ACL', '{}', 'R: ACL >= {1}')
            , ('(K$ACL) @ R', '{}', 'R: ACL >= {1}')
            # Cycles and co-finite sets.
            , ('K$A', '{1, 2}', ('K: A >= {1} union R$A', 'R: A >= {2} union K$A'))
            , ('K$N-', 'cmpl{}', ('K: N- <= R$N-', 'R: N- <= K$N-'))
            , ('{1} except {x | (x, y) <- K$N-}', '{}', 'K: N- <= cmpl{2}')
            , ('K$N-', '{1}', ('K: N- <= cmpl{2}', 'K: N- <= {1, 2}'))
            , ('cmpl{1, 2} union cmpl{2, 3}', 'cmpl{2}', @())
        ) | ForEach-Object { @{ Query = $_[0]; Expected = $_[1]; Push = $_[2]; Program = $_[3] ?? 'Unused = {};' } }
    ) {
        Assert-Set (Get-Answer $Query @{ Program = $Program; Certificate = @(New-Bound $Push) }) $Expected
    }

    It 'refuses <Query> as <Id>' -ForEach @(
        @{ Query = '{x except x | x <- {{1}}}'; Id = 'QcmPolarity' }
        @{ Query = 'K$A except K$A'; Id = 'QcmPolarity' }
        @{ Query = '{{x} | x <- cmpl{}}'; Id = 'QcmStuck' }
        @{ Query = '{1 | {} = {}}'; Id = 'QcmStuck' }
        @{ Query = '{1 | (1, {}) != (2, {})}'; Id = 'QcmStuck' }
    ) {
        { Get-Answer $Query } | Should -Throw -ErrorId "$Id*"
    }

    It 'points at the occurrence with the wrong sign' {
        $text = "teachers = {1}; admin = {2}; students = {3};`nschool = teachers union admin union students;`nemployees = school except students;"
        $failure = { Import-QcmProgram -Text $text -ErrorAction Stop } | Should -Throw -ErrorId 'QcmPolarity*' -PassThru
        "$failure" | Should -Match 'students is positive'
        "$failure" | Should -Match 'line 3'
        "$failure" | Should -Match 'column 27'
    }
}

Describe 'Certificates' {
    It 'does not let an old bound undo a revocation' {
        $old = New-Bound 'K: CRL- <= cmpl{2}'
        Assert-Set (Get-Answer 'K$CRL-' @{ Certificate = $old, (New-Bound 'K: CRL- <= {2}' $start.AddHours(1)) }) '{2}'
        Assert-Set (Get-Answer 'K$CRL-' @{ Certificate = $old; MaxAge = [timespan] '01:00:00' }) 'cmpl{}'
        Assert-Set (Get-Answer 'K$CRL-' @{ Certificate = $old; Refresh = $true }) 'cmpl{}'
    }

    It 'is valid only while everything used is' {
        $both = (New-Bound 'K: A >= {1}'), (New-Bound 'K: N- <= {}' -For '03:00:00')
        (Get-Answer 'K$A except K$N-' @{ Certificate = $both; Time = $start }).ValidUntil | Should -Be $start.AddHours(3)
        foreach ($case in @{ -1 = '{}'; 1 = '{1}'; 4 = '{}' }.GetEnumerator()) {
            Assert-Set (Get-Answer 'K$A except K$N-' @{ Certificate = $both; Time = $start.AddHours($case.Key) }) $case.Value
        }
    }

    It 'refuses to sign <_>' -ForEach 'A+ <= {1}', 'N- >= {1}', 'A+ >= R$N-', 'N- <= R$A' {
        { New-QcmCertificate $keys.K $_ -Principal $aliases -ExpiresIn 1h -ErrorAction Stop } | Should -Throw -ErrorId 'Qcm*'
    }

    It 'signs with <_>' -ForEach 'Ed25519', 'P256', 'Rsa', 'Dsa' {
        $key = New-TrustKey -Algorithm $_
        $text = "$(New-QcmCertificate $key 'A >= {1}' -ExpiresIn 1h)"
        Assert-Set (Invoke-QcmQuery 'S$A' -Principal @{ S = $key.PublicKey } -Certificate $text) '{1}'
    }

    It 'still opens a certificate and a publication of version 1' {
        $frozen = "$RepositoryRoot/tests/Data/qcm"
        $certificate = Import-QcmCertificate -Path "$frozen/certificate.txt"
        $common = @{ Principal = @{ S = $certificate.Issuer }; Time = '2025-01-01T01:00:00Z' }
        Assert-Set (Invoke-QcmQuery 'S$A' @common -Certificate $certificate) '{1, ("ann", true)}'
        Assert-Set (Invoke-QcmQuery 'S$A except S$N-' @common -Peer @{ S = "$frozen/published" }) '{"ann"}'
    }
}

Describe 'Live data' {
    It 'follows a changing <Kind>' -ForEach @(
        @{ Kind = 'collection'; Make = { , $list }; Set = { $list[0] = $args[0] } }
        @{ Kind = 'script block'; Make = { { $list } }; Set = { $list[0] = $args[0] } }
        @{ Kind = 'CSV file'; Make = { "$TestDrive/a.csv" }; Set = { Set-Content "$TestDrive/a.csv" 'name', $args[0] } }
        @{ Kind = 'JSON file'; Make = { "$TestDrive/a.json" }; Set = { Set-Content "$TestDrive/a.json" "[`"$($args[0])`"]" } }
    ) {
        $list = [Collections.Generic.List[string]] @('')
        & $Set ann
        $program = Import-QcmProgram -Data @{ A = & $Make }
        foreach ($name in 'ann', 'bob', 'eve') {
            & $Set $name
            Assert-Set (Invoke-QcmQuery A -Program $program) "{`"$name`"}"
        }
    }

    It 'joins 10,000 rows with 10,000 in linear work' {
        $program = Import-QcmProgram -Data @{ A = 1..10000 | ForEach-Object { , ($_, ($_ + 1)) }; B = 1..10000 | ForEach-Object { , ($_, - $_) } }
        (Invoke-QcmQuery '{(a, d) | (a, b) <- A, (c, d) <- B, b = c}' -Program $program -MaxSteps 1000000).Members.Count | Should -Be 9999
    }
}

Describe 'Test-QcmMember as a guard' {
    It 'lets a member through' {
        (Invoke-Guard Test-QcmMember @{ Value = 1; Set = '{1}' }).Result | Should -Be 'went on'
    }

    It 'stops for <Name>' -ForEach @(
        @{ Value = 2 }, @{ Value = $null }, @{ Value = 1.5 }, @{ Value = @() }, @{ Set = $null }, @{ Set = '{' }, @{ Set = 'Undefined' }
        @{ Set = 'K$N-' }, @{ Set = '{1} except K$N-' }, @{ Set = '{1 | {} = {}}' }, @{ Set = 'K$A'; Certificate = 'qcm:junk' }
        @{ Program = 'A =' }, @{ Peer = 5 }, @{ Time = 'never' }, @{ MaxSteps = 1 }, @{ MaxAge = 'old' }, @{ Principal = @{ K = 'junk' } }
    ).ForEach({ @{ Name = $_ | ConvertTo-Json -Compress; Change = $_ } }) {
        $arguments = @{ Value = 1; Set = '{1}'; Principal = $aliases }
        $Change.Keys | ForEach-Object { $arguments[$_] = $Change[$_] }
        (Invoke-Guard Test-QcmMember $arguments).Result | Should -Not -Contain 'went on'
    }

    It 'refuses deep nesting of <_>' -ForEach '{', '(', 'flatten ', 'cmpl{', '{1 | x <- ' {
        { Get-Answer ($_ * 20000) } | Should -Throw '*64*'
    }
}
