BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $key = New-TrustKey

    # Each arrow of the DOT form as 'from > to', by first lines; '=>' is deciding and '.>' is dashed.
    function Get-Arrow([Parameter(ValueFromPipeline)] [object] $InputObject) {
        process {
            $dot = Export-TrustGraph $InputObject -Format Dot
            $names = @{}
            foreach ($node in [regex]::Matches($dot, '(?m)^ +(n\d+) \[label="((?:[^"\\]|\\[^n])*)')) {
                $names[$node.Groups[1].Value] = $node.Groups[2].Value -replace '\\(.)', '$1'
            }
            foreach ($arrow in [regex]::Matches($dot, '(?m)^ +(n\d+) -> (n\d+) (.*)')) {
                $line = switch -Regex ($arrow.Groups[3].Value) { 'penwidth' { '=>' } 'dashed' { '.>' } default { '>' } }
                "$($names[$arrow.Groups[1].Value]) $line $($names[$arrow.Groups[2].Value])"
            }
        }
    }
}

Describe 'Export-TrustGraph' {
    It 'draws the blocks, third party and seal of a token, without its text' {
        $partner = New-TrustKey
        $token = New-Biscuit -PrivateKey $key -Datalog 'user("alice");'
        $block = New-BiscuitThirdPartyBlock -Request ($token | New-BiscuitThirdPartyRequest) -PrivateKey $partner -Fact @{ group = 'ops' }
        $token = $token | Add-BiscuitBlock -ThirdPartyBlock $block | Lock-Biscuit

        $token | Get-Arrow | Should -Be 'root key > block 0 (authority)', 'block 0 (authority) > block 1', 'third party > block 1', 'block 1 > sealed'
        $token | Export-TrustGraph -Format Dot | Should -Not -Match "$token".Substring(0, 20)
    }

    It 'follows a matched policy down to stated facts' {
        New-Biscuit -PrivateKey $key -Datalog 'user("a"); other(1);' |
            Test-Biscuit -PublicKey $key.PublicKey -Authorizer 'ok($u) <- user($u); deny if user("b"); allow if ok("a");' | Get-Arrow | Should -Be @(
                'Allowed .> unmatched policy in the authorizer', 'Allowed => matched policy in the authorizer', 'matched policy in the authorizer => ok("a")'
                'ok("a") => derived by a rule in the authorizer', 'derived by a rule in the authorizer => user("a")')
    }

    It 'marks a failed check and not the policy that matched' {
        New-Biscuit -PrivateKey $key -Datalog 'check if size($n), $n < 5;' | Test-Biscuit -PublicKey $key.PublicKey -Authorizer 'size(9); allow if true;' |
            Get-Arrow | Should -Be 'Denied => failed check in block 0', 'failed check in block 0 => size(9)'
    }

    It 'marks only the members that met a threshold, and dashes an ignored credential' {
        $policy = New-KeyNoteAssertion -Authorizer POLICY -LicenseeExpression '("a" && "x") || 2-of("a", "b", "c")'
        $unsigned = New-KeyNoteAssertion -Authorizer b -Licensees c

        Test-KeyNoteCompliance -Policy $policy -Assertion $unsigned -Requester a, c | Get-Arrow | Should -Be @(
            'Allowed => POLICY', 'POLICY => policy', 'policy => 1 of 2', '1 of 2 > 2 of 2', '2 of 2 > a', '2 of 2 > x'
            '1 of 2 => 2 of 3', '2 of 3 => a', '2 of 3 > b', '2 of 3 => c', 'b .> credential', 'credential .> c')
    }

    It 'dashes a revoked credential, and marks the way around it' {
        $other = New-TrustKey
        $revoked, $valid = $key, $other | ForEach-Object { New-KeyNoteAssertion -PrivateKey $_ -Licensees ann }
        Revoke-TrustCredential $revoked -Store "$TestDrive/revoked.db" -Reason gone
        $question = @{ Policy = New-KeyNoteAssertion POLICY $key.PublicKey, $other.PublicKey; Requester = 'ann'; Revocation = "$TestDrive/revoked.db" }
        $decision = Test-KeyNoteCompliance @question -Assertion $revoked

        $decision | Export-TrustGraph -Format Dot | Should -Match 'ignored: it was revoked[^"]*gone'
        ($decision | Get-Arrow) -match '=>|ann' | Should -Be 'credential .> ann'
        (Test-KeyNoteCompliance @question -Assertion $revoked, $valid | Get-Arrow) -match 'ann' | Should -Be 'credential .> ann', 'credential => ann'
    }

    It 'draws a principal named by an attribute once, and by its value in a decision' {
        $policy = "Authorizer: `"POLICY`"`nLicensees: owner`n`nAuthorizer: owner`nLicensees: `"bob`""

        [regex]::Matches((New-KeyNoteSession -Policy $policy | Export-TrustGraph -Format Dot), 'owner\\n\(named by the request') | Should -HaveCount 1
        Test-KeyNoteCompliance -Policy $policy -Requester bob -Attribute @{ owner = 'ann' } | Get-Arrow |
            Should -Be 'Allowed => POLICY', 'POLICY => policy', 'policy => ann', 'ann => policy', 'policy => bob'
        Test-KeyNoteCompliance -Policy $policy -Requester eve | Get-Arrow | Should -Contain 'policy > (empty name)'
        Test-KeyNoteCompliance -Policy $policy -Requester bob -Attribute @{ owner = 'passphrase:hunter2' } | Export-TrustGraph | Should -Not -Match hunter2
    }

    It 'joins piped assertions into one graph and masks passphrases' {
        $assertions = (New-KeyNoteAssertion -Authorizer POLICY -Licensees 'passphrase:hunter2' -Conditions 'who == "passphrase:hunter2";'),
            (New-KeyNoteAssertion -Authorizer POLICY -Licensees bob)
        $graphs = @($assertions | Export-TrustGraph -Format Dot) + (New-KeyNoteSession -Policy $assertions | Export-TrustGraph -Format Dot)

        $graphs | Should -HaveCount 2
        $graphs | Should -Match '(?s)"passphrase:\*\*\*".*"bob"'
        $graphs | Should -Not -Match 'hunter2'
    }

    It 'draws a hierarchy, and the part of it behind an answer' {
        $model = Import-PolicyModel -Text 'initially elt(s_a, S_hr) && cont(S_hr, S_all) && !elt(s_b, S_hr) && holds(S_all, a_read, o_wiki)'

        $model | Get-Arrow | Should -Be 'S_hr > s_a', 'S_all > S_hr', 'S_hr .> s_b'
        Invoke-PolicyQuery 'is holds(s_a, a_read, o_wiki)' -Policy $model | Get-Arrow | Should -Be @(
            'Allowed => holds(s_a, a_read, o_wiki)', 'holds(s_a, a_read, o_wiki) => holds(S_all, a_read, o_wiki)'
            'holds(S_all, a_read, o_wiki) => S_all', 'S_hr => s_a', 'S_all => S_hr')
    }

    It 'shows the keys that QCM relied on and what it lacked' {
        Publish-QcmProgram 'Staff = { "ann" };' -Path "$TestDrive/site" -PrivateKey $key -ExpiresIn 1d
        $question = @{ Value = 'ann'; Set = 'HR$Staff'; Principal = @{ HR = $key.PublicKey } }

        Test-QcmMember @question -Peer @{ HR = "$TestDrive/site" } | Get-Arrow | Should -Be 'Allowed => "ann"', '"ann" => HR$Staff', 'HR$Staff => key HR'
        (Test-QcmMember @question -Offline | Get-Arrow)[-1] | Should -BeLike 'HR$Staff .> HR$Staff+: *'
    }

    It 'draws the reason of a decision that evaluated nothing' {
        Test-Biscuit -Token 'AAAA' -PublicKey $key.PublicKey -Authorizer 'allow if true;' | Export-TrustGraph | Should -Match 'n0\[\["Invalid<br>\w'
    }

    It 'writes the name <Mermaid> as text' -ForEach @(
        @{ Name = '"] --> x["'; Mermaid = '#34;#93; #45;#45;#62; x#91;#34;'; Dot = '\"] --> x[\"' }
        @{ Name = '\N&lt;\'; Mermaid = '#92;N#38;lt#59;#92;'; Dot = '\\N&amp;lt;\\' }
        @{ Name = '`<b>#1;%%'; Mermaid = '#96;#60;b#62;#35;1#59;#37;#37;'; Dot = '`<b>#1;%%' }
        @{ Name = "a`nb`ec"; Mermaid = 'a b#65533;c'; Dot = "a b`u{FFFD}c" }
        @{ Name = "`u{FB02}`u{B0}"; Mermaid = '#64258;#8288;#176;'; Dot = "`u{FB02}`u{B0}" }
        @{ Name = 'direction LR fa:fa-car'; Mermaid = 'direction#32;LR fa#58;fa-car'; Dot = 'direction LR fa:fa-car' }
    ) {
        $assertion = New-KeyNoteAssertion -Authorizer POLICY -Licensees $Name -WarningAction Ignore

        ($assertion | Export-TrustGraph) -split "`n" | Should -Contain "    n2([`"$Mermaid`"])"
        ($assertion | Export-TrustGraph -Format Dot) -split "`n" | Should -Contain "    n2 [label=`"$Dot`", shape=box, style=`"rounded`"];"
    }

    It 'marks with thick and dotted lines in Mermaid, the same way each time' {
        $draw = { Test-KeyNoteCompliance -Policy 'Authorizer: "POLICY"' -Assertion 'Authorizer: "b"' -Requester a | Export-TrustGraph }

        & $draw | Should -Match '(?s)n1 ==> n2.*n4 -\.-> n5'
        & $draw | Should -BeExactly (& $draw)
    }

    It 'shortens a long label' {
        $dot = New-KeyNoteAssertion -Authorizer POLICY -Licensees ('word ' * 1000) | Export-TrustGraph -Format Dot

        $dot | Should -Match '\.\.\."'
        $dot.Length | Should -BeLessThan 1000
    }

    It 'takes the format from the extension of <File>' -ForEach @(
        @{ File = 'a.dot'; Start = 'digraph*' }, @{ File = 'a.GV'; Start = 'digraph*' }, @{ File = 'a.mmd'; Start = '*flowchart LR*' }
    ) {
        Import-PolicyModel -Text 'initially elt(s_a, S_b)' | Export-TrustGraph -Path "$TestDrive/$File"

        Get-Content "$TestDrive/$File" -Raw | Should -BeLike $Start
    }

    It 'refuses a graph that is too large, and what it cannot draw' {
        $model = Import-PolicyModel -Text (1..2000 | ForEach-Object { "initially elt(s_$_, S_all);" })

        { $model | Export-TrustGraph -ErrorAction Stop } | Should -Throw '*more than 2,000 nodes*'
        { $true | Export-TrustGraph -ErrorAction Stop } | Should -Throw '*a decision made in this process*'
    }
}
