BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    function New-Source([string] $Extension, [string] $Text, [Text.Encoding] $Encoding = [Text.UTF8Encoding]::new($false)) {
        $path = Join-Path $TestDrive "$(New-Guid).$Extension"
        [IO.File]::WriteAllText($path, $Text, $Encoding)
        $path
    }
}

Describe 'Format-TrustSource' {
    It 'lays out <name>' -ForEach @(
        @{ name = 'Datalog statements'; type = 'dl'; text = "`n a( 1,2 ) ;b(`$x)<-a(`$x,`$n),`$n-1<-1;  // why  `n`n`n`n  // next`ncheck if(1>0)or`nb([`n1`n])"
            expected = "a(1, 2);`nb(`$x) <- a(`$x, `$n), `$n - 1 < -1; // why`n`n// next`ncheck if (1 > 0) or`n    b([`n        1`n    ])`n" }
        @{ name = 'Datalog terms'; type = 'dl'; text = "a(2030-01-01T00:00:00+01:00,hex:ab,hex:`"`",{ , },{1:true},`"x  `n  y`",{ {n},1 });allow if! [1] .any(`$x->`$x.extern::f())"
            expected = "a(2030-01-01T00:00:00+01:00, hex:ab, hex:`"`", {,}, {1: true}, `"x  `n  y`", {{n}, 1});`nallow if ![1].any(`$x -> `$x.extern::f())`n" }
        @{ name = 'a token block'; type = 'dl'; text = 'trusting authority,{ key };a({ user });'; expected = "trusting authority, {key};`na({user});`n" }
        @{ name = 'QCM'; type = 'qcm'; text = "A+={self,-1}union R `$ B;C-=cmpl {};D={x|(x,n)<-Rows,`nn notin R`$C-};"
            expected = "A+ = { self, -1 } union R`$B;`nC- = cmpl{};`nD = { x | (x, n) <- Rows,`n    n notin R`$C- };`n" }
        @{ name = 'a policy'; type = 'policy'; text = 'initially(elt (s"a  ""b",S1))&&! holds(s1,a1,o1) trans is-in(vS)causes elt(vS,S1);is true'
            expected = "initially (elt(s`"a  `"`"b`", S1)) && !holds(s1, a1, o1)`ntrans is-in(vS) causes elt(vS, S1);`nis true`n" }
        @{ name = 'KeyNote'; type = 'kn'; text = "`n# top`n`n`nComment: it's  `"so  `nLocal-Constants:A=`"a\`n  b`" B=`"b`"`nAuthorizer:`"POLICY`"`n# who`nLicensees:2 - of (A,B)`nConditions:@ n>-1->{`n true;`n };x==`"#`";"
            expected = "# top`n`nComment: it's  `"so`nLocal-Constants: A = `"a\`n  b`"`n    B = `"b`"`nAuthorizer: `"POLICY`"`n# who`nLicensees: 2-of(A, B)`nConditions: @n > -1 -> {`n        true;`n    };`n    x == `"#`";`n" }
    ) {
        $path = New-Source $type $text
        Format-TrustSource $path -ErrorAction Stop | Should -Be $path
        [IO.File]::ReadAllText($path) | Should -BeExactly $expected
        Format-TrustSource $path -ErrorAction Stop | Should -BeNullOrEmpty
    }

    It 'leaves a signed assertion as it is, with line ends <name>' -ForEach @{ name = 'LF'; end = "`n" }, @{ name = 'CRLF'; end = "`r`n" }, @{ name = 'CR'; end = "`r" } {
        $signed = (Get-Content "$PSScriptRoot/../Data/keynote/frozen/ed25519.kn" -Raw).TrimEnd().Replace('Licensees:', 'Licensees:   ').ReplaceLineEndings($end)
        $path = New-Source kn "Authorizer:`"POLICY`"$end$end$end# note $end $end$signed"
        Format-TrustSource $path | Should -Be $path
        [IO.File]::ReadAllText($path) | Should -BeExactly "Authorizer: `"POLICY`"$end$end# note$end$end$signed"
    }

    It 'keeps CRLF and the encoding <_>' -ForEach 'utf-8', 'utf-16', 'utf-16BE', 'utf-32' {
        $encoding = [Text.Encoding]::GetEncoding($_)
        $path = New-Source dl "a( `"`u{e9}`" );b(1);`r`n" $encoding
        Format-TrustSource $path | Should -Be $path
        [IO.File]::ReadAllBytes($path) | Should -Be ($encoding.GetPreamble() + $encoding.GetBytes("a(`"`u{e9}`");`r`nb(1);`r`n"))
    }

    It 'keeps permissions and links' -Skip:$IsWindows {
        $path = New-Source dl 'a( 1 );'
        $mode = [IO.UnixFileMode] 'UserRead, UserWrite, GroupRead'
        [IO.File]::SetUnixFileMode($path, $mode)
        $link = New-Item -ItemType SymbolicLink "$TestDrive/link.dl" -Target $path
        Format-TrustSource $link.FullName | Should -Be $link.FullName
        Get-Content $path | Should -Be 'a(1);'
        [IO.File]::GetUnixFileMode($path) | Should -Be $mode
    }

    It 'writes nothing with -WhatIf' {
        $path = New-Source dl 'a( 1 );'
        Format-TrustSource $path -WhatIf | Should -BeNullOrEmpty
        Get-Content $path | Should -Be 'a( 1 );'
    }

    It 'leaves a broken <_> file alone and goes on' -ForEach 'dl', 'kn', 'qcm', 'policy' {
        $broken, $good = (New-Source $_ 'a( "'), (New-Source dl 'a( 1 );')
        Format-TrustSource $broken, $good -ErrorAction SilentlyContinue -ErrorVariable errors | Should -Be $good
        $errors.Exception.Path | Should -Be $broken
        Get-Content $broken | Should -Be 'a( "'
    }

    It 'goes on after a wildcard that matches nothing' {
        $path = New-Source dl 'a( 1 );'
        Format-TrustSource "$TestDrive/*.missing", $path -ErrorAction SilentlyContinue -ErrorVariable errors | Should -Be $path
        "$errors" | Should -BeLike '*No file matches*'
    }

    It 'names every file that fails -Check, and writes none' {
        $untidy, $broken = (New-Source dl 'a( 1 );'), (New-Source dl 'a(')
        { Format-TrustSource $untidy, $broken -Check } | Should -Throw "*$untidy*$broken*" -ErrorId 'NotFormatted*'
        Get-Content $untidy | Should -Be 'a( 1 );'
        { Format-TrustSource "$TestDrive/*.missing" -Check } | Should -Throw '*No file matches*'
    }

    It 'passes the examples, and ends the script with a failing exit code otherwise' {
        $result = Invoke-FreshPwsh "Import-Module TrustTools; Format-TrustSource examples/isakmpd.policy -Check; 'passed'; Format-TrustSource '$(New-Source dl 'a( 1 );')' -Check; 'went on'"
        $result.Output | Should -Be 'passed'
        $result.ExitCode | Should -Be 1
    }
}
