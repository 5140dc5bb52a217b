BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath

    $request = '// trusttools: request operation("read" | "write"), resource(string), port(integer)?, extra(any)*'
    $token = '// trusttools: token user(string), level(1 | 2 | 3), right(string, string)*, admin(bool)?'

    function Get-Finding([string[]] $Line, [string[]] $IncludeRule = @()) {
        Set-Content -LiteralPath "$TestDrive/case.datalog" -Value $Line
        Invoke-TrustAnalyzer "$TestDrive/case.datalog" -IncludeRule $IncludeRule
    }
}

Describe 'The analysis of a declared authorizer' {
    It 'reports <Rule> in <Text>' -ForEach @(
        @{ Rule = 'UndeclaredPredicate'; Text = 'allow if tenant("a");'; Fix = 'Add tenant(<type>) to*' }
        @{ Rule = 'UndeclaredPredicate'; Text = 'allow if opertion("read");'; Fix = 'Write operation,*' }
        @{ Rule = 'UndeclaredPredicate'; Text = 'allow if user($u), User($u);'; Fix = 'Write user,*' }
        @{ Rule = 'UndeclaredPredicate'; Text = 'allow if Time($t);'; Fix = 'Write time,*' }
        @{ Rule = 'UndeclaredPredicate'; Text = 'banned("eve"); deny if baned("eve");'; Fix = 'Write banned,*' }
        @{ Rule = 'ArityMismatch'; Text = 'allow if right("a");'; Fix = '*right(string, string)*' }
        @{ Rule = 'ArityMismatch'; Text = 'allow if right("a"), right("a", "b");'; Fix = '*right(string, string)*' }
        @{ Rule = 'ArityMismatch'; Text = 'right("a"); allow if right("a", "b");'; Fix = '*right(string, string)*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if port("22");'; Fix = 'Write 22 in place of "22"*' }
        @{ Rule = 'TypeMismatch'; Text = 'user(7);'; Fix = 'Write "7" in place of 7*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if admin("true");'; Fix = 'Write true in place*' }
        @{ Rule = 'TypeMismatch'; Text = 'user($p) <- port($p);'; Fix = 'Use terms of one type*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if port($x), resource($x), $x == 1;'; Fix = 'Use terms of one type*' }
        @{ Rule = 'TypeMismatch'; Text = 'open("22"); allow if port($p), open($p);'; Fix = 'Use terms of one type*' }
        @{ Rule = 'TypeMismatch'; Text = 'deny if port($p), $p == "22";'; Fix = 'Write 22 in place*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if port($p), "22" != $p;'; Fix = 'Write 22 in place*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if port($p), $p === "22";'; Fix = 'Write 22 in place*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if user($u), $u < 5;'; Fix = 'Give < two integers or two dates*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if port($p), $p.starts_with("2");'; Fix = '*two strings or two arrays*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if time($t), $t < 5;'; Fix = '*two dates*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if time($t), $t < "2030-01-01T00:00:00Z";'; Fix = 'Write 2030-01-01T00:00:00Z*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if port($p), $p + 1;'; Fix = 'Compare it*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if port($p), $p > 1 && $p && $p < 9;'; Fix = 'Compare it*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if user($u), $u.any($x -> true);'; Fix = '*a set, an array or a map*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if user($u), [1, 2].any($x -> $x == $u);'; Fix = 'Use terms of one type*' }
        @{ Rule = 'TypeMismatch'; Text = 'allow if port($p), [22, "443", {p}].contains($p);'; Fix = 'Write 443 in place*' }
        @{ Rule = 'TypeMismatch'; Text = 'b($x) <- a($x); a($x) <- b($x); a($x) <- port($x); deny if b("1");'; Fix = 'Write 1 in*' }
        @{ Rule = 'UnlistedValue'; Text = 'deny if operation("wirte");'; Fix = 'Write "write",*' }
        @{ Rule = 'UnlistedValue'; Text = 'operation("list");'; Fix = '*add "list" to the declared list.' }
        @{ Rule = 'UnlistedValue'; Text = 'allow if operation($o), $o != "Write";'; Fix = 'Write "write",*' }
        @{ Rule = 'UnlistedValue'; Text = 'allow if level($l), $l === 4;'; Fix = '*add 4 to*' }
        @{ Rule = 'UnlistedValue'; Text = 'allow if level($l), $l > 3;'; Fix = 'Write a test that*' }
        @{ Rule = 'UnlistedValue'; Text = 'allow if operation($o), ["read", "list"].contains($o);'; Fix = '*add "list" to*' }
        @{ Rule = 'UnlistedValue'; Text = 'allow if operation($o), {"read", "list"}.contains($o);'; Fix = '*add "list" to*' }
        @{ Rule = 'UnlistedValue'; Text = 'asks($o) <- operation($o); deny if asks("list");'; Fix = '*add "list" to*' }
    ) {
        $findings = @(Get-Finding $request, $token, $Text)
        $findings | ForEach-Object { "$($_.RuleId) $($_.Severity) $($_.Line)" } | Should -BeExactly "Biscuit$Rule Error 3"
        $findings[0].Fix | Should -BeLikeExactly $Fix
    }

    It 'finds nothing in <_>' -ForEach @(
        'allow if user($u), resource($r), operation($o), right($r, $o), $r.starts_with("/" + $u);'
        'check if time($t), $t < 2030-01-01T00:00:00Z; allow if admin($a), $a || !$a;'
        'allow if port({p}), operation({o}), level($l), $l < {most}, {all}.contains($l), [{a}, 1].contains($l);'
        'limit({n}); allow if limit($n), port($n), user($n2), limit($n2);'
        'allow if extra($x), $x == 1 || $x.starts_with("a") || $x.get(0) < 2 || $x.any($y -> $y);'
        'setting(1); setting("a"); allow if setting($s), $s.type() == "integer" && $s > 0;'
        'grant("ops", "restore"); may($o) <- user($u), grant($u, $o); allow if operation($o), may($o);'
        'banned("eve"); deny if banned("bob");'
        'asks("list"); asks($o) <- operation($o); allow if asks("list");'
        'allow if port($p), $p.starts_with("2").try_or(true), $p != null, $p.extern::f() == "a";'
        'deny if operation($o), !["read", "write"].contains($o);'
        'allow if level($l), $l >= 3, $l + 1 == 4, {1: "a"}.contains($l);'
        'allow if "a" == "b", [1, "a"].contains(1);'
        'operation("read"); right("a", "b"); allow if right("c", "d");'
    ) {
        Get-Finding $request, $token, $_ -IncludeRule BiscuitNoDeclaration | Should -BeNullOrEmpty
    }

    It 'points at the comparison and says why' {
        $finding = Get-Finding $request, 'deny if port($p),', '    $p == "22";'
        "$($finding.Line):$($finding.Column)" | Should -Be '3:5'
        $finding.Message | Should -BeExactly '$p == "22" never holds, because $p is an integer and "22" is a string'
    }

    It 'reports only a likely misspelling when one line is missing' {
        Get-Finding $request, 'allow if user($u), $u < 5;' | Should -BeNullOrEmpty
        Get-Finding $token, 'allow if operation("list");' | Should -BeNullOrEmpty
        (Get-Finding $request, 'allow if resorce("a");').Severity | Should -Be Warning
        (Get-Finding $request, 'allow if Resource("a");').Severity | Should -Be Error
    }

    It 'takes two declared names that are alike for two names' {
        Get-Finding '// trusttools: request group(string), groups(integer)', 'allow if group("a"), groups(1);' |
            Should -BeNullOrEmpty
    }

    It 'blames the definition that differs in case from a declared name' {
        $finding = Get-Finding $request, $token, 'User("a");', 'allow if user("a");'
        "$($finding.RuleId) $($finding.Line)" | Should -BeExactly 'BiscuitSimilarPredicate 3'
    }

    It 'reports a declaration that does not parse, at its line' {
        $finding = Get-Finding 'allow if true;', '// trusttools: request port(number)'
        "$($finding.RuleId) $($finding.Line):$($finding.Column)" | Should -BeExactly 'SyntaxError 2:29'
        $finding.Fix | Should -BeLike 'The types are string, integer*'
    }
}

Describe 'A proposed declaration' {
    It 'is <Request> and <Token>' -ForEach @(
        @{
            Text = 'grant("a", "read"); may($o) <- group($g), grant($g, $o); allow if user($u), operation($o), may($o);'
            Request = 'request operation(string)'
            Token = 'token group(string)*, user(string)'
        }
        @{
            Text = 'allow if time($now), until($end), $now < $end, port($p), $p + 1 > 22, secure($s), $s, key(hex:00);'
            Request = 'request until(date), port(integer), secure(bool), key(bytes)'
            Token = 'token'
        }
        @{
            Text = 'check all path($p), $p.starts_with("/"); allow if tag(1), tag("a"), ids($i), $i.any($x -> $x > 1);'
            Request = 'request path(string)*, tag(any)*, ids(any)'
            Token = 'token'
        }
        @{
            Text = 'allow if approved($by, 1) trusting {auditor};'
            Request = 'request'
            Token = 'token approved(string, integer)'
        }
    ) {
        $findings = Get-Finding $Text -IncludeRule BiscuitNoDeclaration
        $findings.Fix | Should -BeExactly "// trusttools: $Request", "// trusttools: $Token"
        $findings.Severity | Should -Be Information, Information
        $findings[0].Message | Should -BeLike '*a guess'
        Get-Finding ($findings.Fix + $Text) -IncludeRule BiscuitNoDeclaration | Should -BeNullOrEmpty
    }

    It 'is left out unless it is asked for, as are the checks of types' {
        Get-Finding 'limit(1); allow if limit($n), $n == "1", unknown(1);' | Should -BeNullOrEmpty
    }

    It 'is not made for a file without policies' {
        Get-Finding 'check if operation("read");' -IncludeRule BiscuitNoDeclaration | Should -BeNullOrEmpty
    }
}

Describe 'A file that starts with a declaration' {
    It 'keeps it whole when formatted, with <Name>' -ForEach @(
        @{ Name = 'LF'; LineEnd = "`n"; HasMark = $false }
        @{ Name = 'CRLF and a byte-order mark'; LineEnd = "`r`n"; HasMark = $true }
    ) {
        $long = '// trusttools: request  ' + ((1..30 | ForEach-Object { "name$_( `"a;b`"|`"//`" )?" }) -join ',')
        $head = "$long$LineEnd/* trusttools: token user(string) */$LineEnd"
        $path = "$TestDrive/$(New-Guid).txt"
        $encoding = [Text.UTF8Encoding]::new($HasMark)
        [IO.File]::WriteAllText($path, "${head}allow  if user( 1 );$LineEnd", $encoding)

        Format-TrustSource $path -ErrorAction Stop | Should -Be $path
        $expected = $encoding.GetPreamble() + $encoding.GetBytes("${head}allow if user(1);$LineEnd")
        [IO.File]::ReadAllBytes($path) | Should -Be $expected
        Format-TrustSource $path -ErrorAction Stop | Should -BeNullOrEmpty
        (Invoke-TrustAnalyzer $path).RuleId | Should -BeExactly BiscuitTypeMismatch
    }

    It 'is still taken for KeyNote, and keeps it, when assertions follow' {
        $path = "$TestDrive/$(New-Guid).policy"
        $declaration = '# trusttools: request amount(integer),note(string)?'
        Set-Content $path $declaration, 'Authorizer:"POLICY"', 'Licensees: "a"'

        Format-TrustSource $path -ErrorAction Stop | Should -Be $path
        (Get-Content $path)[0] | Should -BeExactly $declaration
        (Invoke-TrustAnalyzer $path).RuleId | Should -BeExactly KeyNoteNoConditions
    }
}
