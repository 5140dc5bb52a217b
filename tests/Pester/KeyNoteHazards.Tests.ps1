BeforeAll {
    Import-Module "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1"
    $policy = New-KeyNoteAssertion POLICY alice
    $key = New-TrustKey
    $trustsKey = New-KeyNoteAssertion POLICY $key
}

Describe 'Principals that depend on attributes' {
    It 'links a credential whose signer and licensee are attributes' {
        $credential = "Authorizer: issuer`nLicensees: owner`n" | Add-KeyNoteSignature -PrivateKey $key
        $ask = @{ Policy = $trustsKey; Assertion = $credential; Requester = 'bob' }
        Test-KeyNoteCompliance @ask -Attribute @{ issuer = $key; owner = 'bob' } | Should -BeTrue
        Test-KeyNoteCompliance @ask -Attribute @{ issuer = $key; owner = 'eve' } | Should -BeFalse
        (Test-KeyNoteCompliance @ask -Attribute @{ issuer = 'hunter2'; owner = 'bob' }).Reason | Should -Not -BeLike '*hunter2*'
    }

    It 'is not failed by a stranger''s <Case>' -ForEach @(
        @{ Case = 'costly authorizer'; Make = { 'Authorizer: big' + ('.big' * 15000) + "`nSignature: `"x`"`n" } }
        @{ Case = 'unreadable attribute'; Make = { "Authorizer: list`nSignature: `"x`"`n" } }
        @{ Case = 'call on the lookup'; Make = { New-KeyNoteAssertion -PrivateKey $key -LicenseeExpression secret } }
    ) {
        @{ big = 'x' * 2000; list = 1, 2 } | Test-KeyNoteCompliance -Policy $policy -Assertion (& $Make) -Requester alice -Attribute { throw 'asked' } -ErrorAction Stop | Should -BeTrue
    }
}

Describe 'Text that reads differently from how it looks' {
    It 'refuses a carriage return that would hide fields in a comment' {
        $decision = Test-KeyNoteCompliance -Policy "Authorizer: `"POLICY`" # root`rLicensees: `"alice`"`r`n" -Requester eve -ErrorAction SilentlyContinue
        "$($decision.Outcome): $($decision.Reason)" | Should -BeLike 'Error: *carriage return*'
    }

    It 'does not take look-alike letters for the signed ones' {
        "$(New-KeyNoteAssertion -PrivateKey $key -Licensees alice)".Replace('alice', 'alıce') | Test-KeyNoteSignature | Should -BeFalse
    }

    It 'leaves out clauses after an empty line, with a warning' {
        $decision = Test-KeyNoteCompliance -Policy "Authorizer: `"POLICY`"`nConditions: false;`n`n  true;`n" -Requester eve -WarningAction SilentlyContinue
        $decision.Outcome | Should -Be 'Denied'
        $decision.Warnings | Should -BeLike '*line 4*left out*'
    }

    It 'notes an attribute given in the wrong case' {
        (Test-KeyNoteCompliance -Policy (New-KeyNoteAssertion POLICY alice -Conditions 'user != "root"') -Requester alice -Attribute @{ User = 'root' }).Reason | Should -BeLike '*case-sensitive*User'
    }

    It 'keeps a good credential beside junk' {
        Test-KeyNoteCompliance -Policy $trustsKey -Assertion "$(New-KeyNoteAssertion -PrivateKey $key -Licensees bob)".TrimEnd(), 'junk' -Requester bob | Should -BeTrue
    }
}

Describe 'An Authorizer taken from an attribute' {
    It 'joins no chain when the attribute is not set' {
        $policy = "Authorizer: `"POLICY`"`nLicensees: owner`n`nAuthorizer: delegate`nLicensees: `"eve`""

        Test-KeyNoteCompliance -Policy $policy -Requester eve -Attribute @{ owner = 'ann'; delegate = 'ann' } | Assert-TrustAllowed
        $decision = Test-KeyNoteCompliance -Policy $policy -Requester eve
        $decision.Outcome | Should -Be 'Denied'
        "$($decision.Ignored)" | Should -BeLike '*empty or not set*'
    }
}
