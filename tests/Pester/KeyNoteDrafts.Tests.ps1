BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $key = New-TrustKey -Algorithm Rsa -KeySize 2048
    $unsigned = New-KeyNoteAssertion -Authorizer $key.PublicKey -Licensees alice -Conditions 'action == "read";'
    $signed = $unsigned | Add-KeyNoteSignature -PrivateKey $key -Algorithm sig-rsa-sha1-hex
}

Describe 'Export-KeyNoteAssertion -AsDraft' {
    It 'ends the text and the file with an empty Signature field' {
        $unsigned | Export-KeyNoteAssertion -AsDraft -Path "$TestDrive/draft.kn"

        $unsigned | Export-KeyNoteAssertion -AsDraft | Should -BeExactly "${unsigned}Signature:`n"
        Get-Content "$TestDrive/draft.kn" -Raw | Should -BeExactly "${unsigned}Signature:`n"
    }

    It 'adds no second field to a draft' {
        $draft = $unsigned | Export-KeyNoteAssertion -AsDraft

        $draft | Export-KeyNoteAssertion -AsDraft | Should -BeExactly $draft
    }

    It 'verifies once a signature that was made elsewhere is appended' {
        $draft = $unsigned | Export-KeyNoteAssertion -AsDraft

        (Test-KeyNoteSignature -Assertion "$draft    `"$($signed.Signature)`"`n").Outcome | Should -Be Allowed
    }

    It 'refuses a signed assertion and writes nothing' {
        { $signed | Export-KeyNoteAssertion -AsDraft -Path "$TestDrive/signed.kn" -ErrorAction Stop } |
            Should -Throw '*needs an unsigned assertion*' -ErrorId 'InvalidArgument*'
        "$TestDrive/signed.kn" | Should -Not -Exist
    }

    It 'refuses several assertions and writes nothing' {
        { $unsigned, $unsigned | Export-KeyNoteAssertion -AsDraft -Path "$TestDrive/two.kn" -ErrorAction Stop } |
            Should -Throw '*2 were given*' -ErrorId 'InvalidArgument*'
        "$TestDrive/two.kn" | Should -Not -Exist
    }
}

Describe 'A no-break space' {
    BeforeAll {
        $signer = New-TrustKey
        function Add-Signature([string] $Conditions) {
            $draft = New-KeyNoteAssertion -Authorizer $signer.PublicKey -Licensees a -Conditions 'true;' -Comment "a`u{A0}b"
            "$draft".Replace('true;', $Conditions) | Add-KeyNoteSignature -PrivateKey $signer -ErrorAction Stop
        }
    }

    It 'is not written into a draft between tokens' {
        $draft = New-KeyNoteAssertion -Authorizer $signer.PublicKey -Licensees a -Conditions "a ==`u{A0}`"x`";"
        { $draft | Export-KeyNoteAssertion -AsDraft -ErrorAction Stop } | Should -Throw '*U+00A0*'
    }

    It 'is not signed between tokens' {
        { Add-Signature "a ==`u{A0}`"x`";" } | Should -Throw '*libkeynote would refuse*U+00A0*'
    }

    It 'is signed inside strings and comments' {
        Add-Signature "a == `"x`u{A0}y`"; # z`u{A0}z" | Test-KeyNoteSignature | Should -BeTrue
    }
}
