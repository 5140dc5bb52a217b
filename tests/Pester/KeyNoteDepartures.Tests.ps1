# The 25 places where libkeynote departs from the RFCs or the RFCs are silent, and what TrustTools does at each.
BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $keys = "$PSScriptRoot/../Data/keynote/keys"
    $key = Import-TrustKey -Path "$keys/rsa.priv"
    $principal = (Get-Content "$keys/rsa.pub" -Raw) -replace '[\s"\\]'
    $rsa = [Security.Cryptography.RSA]::Create()
    $rsa.ImportRSAPrivateKey([Convert]::FromHexString(((Get-Content "$keys/rsa.priv" -Raw) -replace '[\s"\\]').Split(':')[1]), [ref] 0)
    $root = "Authorizer: `"POLICY`"`n"
    $body = "KeyNote-Version: 2`nAuthorizer: `"$principal`"`nLicensees: `"a`"`n"

    function Get-Outcome([string] $Policy, [string[]] $Requester = 'a', [hashtable] $Attribute = @{}, [string] $Credential) {
        (Test-KeyNoteCompliance -Policy $Policy -Requester $Requester -Attribute $Attribute -Assertion ($Credential ? $Credential : $null) -SkipInvalid -ErrorAction Stop).Outcome
    }
    function Get-CredentialOutcome([string] $Credential) { Get-Outcome "${root}Licensees: `"$principal`"" -Credential $Credential }

    # Textbook RSA, so that the expected bytes owe nothing to the module.
    function Get-SignedText([string] $Text, [string] $Name = 'sig-rsa-sha1-hex:', [string] $Header = '0414', [switch] $Wrapped) {
        $numbers = $rsa.ExportParameters($true)
        $size = $numbers.Modulus.Length
        $content = $Header + [Convert]::ToHexString([Security.Cryptography.SHA1]::HashData([Text.Encoding]::UTF8.GetBytes($Text + $Name)))
        $block = [Convert]::FromHexString('0001' + "00$content".PadLeft(2 * $size - 4, 'F'))
        $raw = [bigint]::ModPow([bigint]::new($block, $true, $true), [bigint]::new($numbers.D, $true, $true), [bigint]::new($numbers.Modulus, $true, $true))
        $hex = [Convert]::ToHexString($raw.ToByteArray($true, $true)).PadLeft(2 * $size, '0').ToLowerInvariant()
        if ($Wrapped) { $hex = ($size -lt 256 ? '0481{0:x2}' : '0482{0:x4}') -f $size + $hex }
        "${Text}Signature: `"$Name$hex`"`n"
    }
}

Describe 'KeyNote conditions' {
    It '<Name>' -ForEach @(
        @{ Name = 'D2 an error skips the whole block'; Holds = '1/0 != 99 -> { true; }; true;'; Fails = '1/0 != 99 -> { true; true; };' }
        @{ Name = 'D3 converted text may have a sign, and rounds down'; Holds = '@"-5" == -5;', '@"+5" == 5;', '&"-5" < -4.5;', '@"-1.5" == -2;'; Fails = '@"-5" == 0;' }
        @{ Name = 'D4 overflow is a runtime error'; Holds = '@"2147483647" > 100;', '@"-2147483648" < 0;'
            Fails = '@"2147483648" < 100;', '@"2147483648" > 100;', '2147483647 + 1 < 0;', '!(2147483647 + 1 < 0);', '4294967296 == 0;', '(-2147483647 - 1) / -1 != 0;', '65536 * 65536 == 0;', '2^32 == 0;'
        }
        @{ Name = 'D7 evaluation short-circuits from the left'; Holds = 'true || 1/0 == 1;', 'true || (true && 1/0 == 1);', 'true || (false || 1/0 == 1);', '!(false && (false || 1/0 == 1));'; Fails = '1/0 == 1 || true;' }
        @{ Name = 'D8 inner clauses inherit groups, and a failed match clears them'
            Holds = '"ab" ~= "(a)" -> { false; _1 == "a"; };', '"ab" ~= "(a)" -> { "z" ~= "(z)" && false; _1 == "a"; };', '"a" ~= "(a)" && !("a" ~= "(b)") && _1 == "";'
            Fails = '"a" ~= "(a)" && false; _1 == "a";'
        }
        @{ Name = 'D9 every group is counted and set'; Holds = '"b" ~= "(a)?(b)" && _0 == "2" && _1 == "" && _2 == "b";', "`"$('a' * 39)z`" ~= `"$('(.)' * 40)`" && _40 == `"z`";"; Fails = '"b" ~= "(a)?(b)" && _0 == "1";' }
        @{ Name = 'D10 floats are finite doubles, and negative powers are defined'; Holds = '16777217.0 > 16777216.0;', '2^-1 == 0;', '1^-1 == 1;', '-1^-1 == -1;', '-1^-2 == 1;'; Fails = '10.0^400.0 > 1.0;', '!(-1.0^0.5 > 1.0);' }
        @{ Name = 'D22 true and false are keywords'; Holds = '$"true" == "yes";', 'TRUE;'; Fails = 'true == "yes";' }
        @{ Name = 'D25 strings are UTF-8 bytes, and octal ends at 377'; Holds = '"\303\251" == accent;', 'accent ~= "^..$";', '"\101" == "A";', '"\377" > "z";'; Fails = '"\501" == "A";', '"\501" != "A";' }
    ) {
        $attributes = @{ true = 'yes'; accent = "`u{e9}" }
        foreach ($test in $Holds) { Get-Outcome "${root}Conditions: $test" -Attribute $attributes | Should -Be 'Allowed' -Because $test }
        foreach ($test in $Fails) { Get-Outcome "${root}Conditions: $test" -Attribute $attributes | Should -Be 'Denied' -Because $test }
    }
}

Describe 'KeyNote assertions' {
    It '<Name>' -ForEach @(
        @{ Name = 'D6 trailing text voids the assertion'; Grants = 'ROOT~Licensees: "a"'; Void = 'ROOT~Licensees: "a" "b"', 'ROOT~Licensees: "a" ) && "b"', 'ROOT~Conditions: true; } false;', 'ROOT "x"' }
        @{ Name = 'D16 keys are decoded strictly'; Grants = 'ROOT~Licensees: "a" || "KEY"'; Void = 'ROOT~Licensees: "a" || "KEY00"', 'ROOT~Licensees: "a" || "KEYzz"', 'ROOT~Licensees: "a" || "rsa-hex:00"' }
        @{ Name = 'D20 labels are exact, and K-of is tolerant'; Grants = 'ROOT~LICENSEES: 1-OF("a")', 'ROOT~Licensees: 1-of ("a")'; Void = 'Auth: "POLICY"', 'ROOT~Lic: "a"', 'ROOT~C: true;' }
        @{ Name = 'D21 CRLF is accepted, and a line of spaces among fields is not'; Grants = "ROOT`r~Licensees:`r~ `"a`"`r~", 'ROOT~  ~'; Void = 'ROOT~  ~Licensees: "a"', 'ROOT~  ~Conditions: false;' }
        @{ Name = 'D23 constants apply to every field, and cannot start with _'; Grants = 'Authorizer: p~Licensees: who~Local-Constants: who = "a" p = "POLICY"'; Void = 'Local-Constants: _x = "a"~ROOT' }
    ) {
        filter Expand-Text { $_.Replace('ROOT', 'Authorizer: "POLICY"').Replace('KEY', $principal).Replace('~', "`n") }
        foreach ($text in $Grants | Expand-Text) { Get-Outcome $text | Should -Be 'Allowed' -Because $text }
        foreach ($text in $Void | Expand-Text) {
            $decision = Test-KeyNoteCompliance -Policy $text -Requester a -SkipInvalid
            $decision.Outcome | Should -Be 'Denied' -Because $text
            $decision.Ignored | Should -HaveCount 1 -Because $text
        }
    }

    It 'D1 a cycle reaches its least fixed point for <_>' -ForEach '"X" && "Y"', '"Y" && "X"' {
        $policy = "${root}Licensees: $_`n`nAuthorizer: `"X`"`nLicensees: `"Y`" || `"a`"`n`nAuthorizer: `"Y`"`nLicensees: `"X`""
        Get-Outcome $policy | Should -Be 'Allowed'
        Get-Outcome $policy b | Should -Be 'Denied'
    }

    It 'D5 a credential is verified before it is evaluated' {
        $asked = [Collections.Generic.List[string]]::new()
        $decision = Test-KeyNoteCompliance -Policy "${root}Licensees: `"$principal`"" -Assertion "${body}Conditions: @x / -1 == 0;`n" -Requester a -Attribute { $asked.Add($_); '-2147483648' }
        $decision.Outcome | Should -Be 'Denied'
        $decision.Ignored.Reason | Should -BeLike '*not signed*'
        $asked | Should -HaveCount 0
    }

    It 'D11 POLICY cannot be a requester' { Get-Outcome $root a, POLICY | Should -Be 'Invalid' }

    It 'D12 an RSA key is the modulus and then the exponent' {
        (New-KeyNoteAssertion -Authorizer $key.PublicKey).Authorizer | Should -Be "rsa-hex:$([Convert]::ToHexString($rsa.ExportRSAPublicKey()))"
    }

    It 'D13 an RSA signature is not wrapped' {
        Get-CredentialOutcome (Get-SignedText $body) | Should -Be 'Allowed'
        Get-CredentialOutcome (Get-SignedText $body -Wrapped) | Should -Be 'Denied'
    }

    It 'D14 sig-x509-sha1 has the DigestInfo of libkeynote' {
        Get-CredentialOutcome (Get-SignedText $body 'sig-x509-sha1-hex:' '3021300906052B0E03020F05000414') | Should -Be 'Allowed'
        foreach ($other in '0414', '3021300906052B0E03021A05000414') { Get-CredentialOutcome (Get-SignedText $body 'sig-x509-sha1-hex:' $other) | Should -Be 'Denied' }
    }

    It 'D15 binary principals compare by their bytes' {
        Get-Outcome "${root}Licensees: `"binary-hex:01FF`"" 'binary-base64:Af8=' | Should -Be 'Allowed'
        Get-Outcome "${root}Licensees: `"binary-hex:01FF`"" 'binary-hex:01fe' | Should -Be 'Denied'
    }

    It 'D17 leading comments may be signed or not, and are never written' {
        Get-CredentialOutcome (Get-SignedText "# note`n$body") | Should -Be 'Allowed'
        Get-CredentialOutcome "# note`n$(Get-SignedText $body)" | Should -Be 'Allowed'
        "$(Add-KeyNoteSignature "# note`n$body" -PrivateKey $key)" | Should -BeLike 'KeyNote-Version*'
    }

    It 'D18 a field after Signature voids the assertion' { Get-CredentialOutcome "$(Get-SignedText $body)Comment: late`n" | Should -Be 'Denied' }

    It 'D19 a wrong signature on policy only warns' {
        $policy = "${root}Licensees: `"$principal`"`n`n" + (Get-SignedText $body).Replace('"a"', '"b"')
        $decision = Test-KeyNoteCompliance -Policy $policy -Requester b -WarningVariable warned -WarningAction SilentlyContinue
        $decision.Outcome | Should -Be 'Allowed'
        $decision.Warnings -like '*signature does not match*' | Should -HaveCount 1
        $warned | Should -HaveCount 1
    }

    It 'D21 a signature over CRLF bytes verifies' { Get-CredentialOutcome (Get-SignedText $body.Replace("`n", "`r`n")) | Should -Be 'Allowed' }

    It 'D24 requesters are listed in the order of supply' {
        Get-Outcome "${root}Conditions: _ACTION_AUTHORIZERS == `"b,c,a`";" b, c, a | Should -Be 'Allowed'
    }
}
