BeforeDiscovery {
    . "$PSScriptRoot/Support/Common.ps1"
    $examples = Get-ConformanceData 'keynote/rfc2704-examples.json'
    $suite = Get-ConformanceData 'keynote/libkeynote-testsuite'

    # -AsHashtable keeps attribute names that differ only in case.
    function Read-Case([string] $Path) { Get-Content $Path -Raw | ConvertFrom-Json -AsHashtable | ForEach-Object { @{ Name = $_.name; Case = $_ } } }
}

BeforeAll {
    Import-Module "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1"
    function Test-Case($Case, [hashtable] $Options = @{}) {
        $decision = Test-KeyNoteCompliance -Policy $Case.policy -Assertion $Case.credentials -Requester $Case.requesters -Attribute $Case.attributes -Values $Case['values'] @Options -ErrorAction Stop
        $decision.ComplianceValue | Should -BeExactly $Case.expected -Because $decision.Reason
        [bool] $decision | Should -Be ($Case.expected -ceq $Case['values'][-1])
    }
}

Describe 'KeyNote conformance' {
    It 'answers <Name>' -ForEach (Read-Case "$PSScriptRoot/../Data/keynote/cases.json") {
        Test-Case $Case @{ SkipInvalid = $true; SignaturePolicy = 'Legacy' }
    }

    It 'answers the RFC example <Name>' -ForEach ($examples ? (Read-Case $examples) : @{ Name = 'set' }) -Skip:(-not $examples) {
        Test-Case $Case
    }

    It 'passes the libkeynote test suite' -ForEach @{ Folder = $suite } -Skip:(-not $suite) {
        $decision = Test-KeyNoteCompliance -PolicyPath "$Folder/test-assertion*" -AttributePath "$Folder/test-env" -RequesterPath "$Folder/auth*" -Values false, maybe, probably, true -ErrorAction Stop
        $decision.ComplianceValue | Should -Be 'true' -Because $decision.Reason
    }
}

Describe 'libkeynote signatures' {
    BeforeAll { $keys = "$PSScriptRoot/../Data/keynote/keys" }

    It 'verifies <_>' -ForEach 'rsa-signed.kn', 'dsa-signed.kn' {
        Test-KeyNoteSignature -AssertionPath "$keys/$_" | Should -BeTrue
    }

    It 'reproduces the RSA signature byte for byte' {
        $original = Import-KeyNoteAssertion -Path "$keys/rsa-signed.kn"
        $unsigned = "$original" -replace '(?s)Signature:.*'
        (Add-KeyNoteSignature $unsigned -PrivateKey (Import-TrustKey -Path "$keys/rsa.priv") -Algorithm sig-rsa-sha1-hex).Signature | Should -BeExactly $original.Signature
    }
}
