BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $ErrorActionPreference = 'Stop'
    $key = New-TrustKey

    function Get-Nested([int] $Depth, [string] $Text) { '(' * $Depth + $Text + ')' * $Depth }

    function Test-Pattern([string] $Pattern) { Test-BiscuitAuthorizer -Authorizer "allow if !`"b`".matches(`"$Pattern`");" }
}

Describe 'The documented limit on' {
    It '<Case> admits <Under> and names itself at <Over>' -ForEach @(
        @{ Case = 'Datalog nesting'; Under = 64; Over = 65; Named = '64 levels'; Try = { New-BiscuitAuthorizer "allow if $(Get-Nested $n true)" } }
        @{ Case = 'KeyNote nesting'; Under = 200; Over = 201; Named = '200 levels'; Try = { Import-KeyNoteAssertion -Text "Authorizer: `"POLICY`"`nConditions: $(Get-Nested $n true);" } }
        @{ Case = 'policy nesting'; Under = 200; Over = 201; Named = '200 levels'; Try = { Import-PolicyModel -Text "initially $(Get-Nested $n 'elt(s_a, S_b)')" } }
        @{ Case = 'QCM nesting'; Under = 64; Over = 65; Named = '64 levels'; Try = { Invoke-QcmQuery (Get-Nested ($n - 1) '{ 1 }') } }
        @{ Case = 'JSON nesting'; Under = 32; Over = 33; Named = '32 levels'; Try = {
                Set-Content TestDrive:/a.json ('[' * $n + '1' + ']' * $n)
                Test-QcmMember 1 A -Program (Import-QcmProgram -Data @{ A = 'TestDrive:/a.json' }) | Assert-TrustAllowed
                $true
            }
        }
        @{ Case = 'predicates in a body'; Under = 256; Over = 257; Named = '256 predicates'; Try = { New-BiscuitAuthorizer "allow if $(@('a(1)') * $n -join ',')" } }
        @{ Case = 'qualifiers'; Under = 64; Over = 65; Named = '64 generators'; Try = { Invoke-QcmQuery "{ 1 | $((1..$n).ForEach{ "x$_ <- { 1 }" } -join ',') }" } }
        @{ Case = 'waiting names'; Under = 199; Over = 201; Named = '200 names'; Try = { Invoke-QcmQuery A1 -Program ((2..$n).ForEach{ "A$($_ - 1) = A$_;" } + "A$n = { 1 };") } }
        @{ Case = 'token size'; Under = 1040000; Over = 1MB; Named = '1,048,576 bytes'; Try = { Import-Biscuit "$(New-Biscuit -PrivateKey $key -Fact @{ a = 'x' * $n })" } }
        @{ Case = 'token expansion'; Under = 160; Over = 170; Named = '16,777,216 characters'; Try = { New-Biscuit -PrivateKey $key -Datalog (1..$n).ForEach{ "a($_, {s});" } -Parameter @{ s = 'x' * 100000 } } }
        @{ Case = 'pattern states'; Under = 490; Over = 510; Named = '500,000'; Try = { Test-Pattern "(a{1000}){$n}" | Assert-TrustAllowed; $true } }
        @{ Case = 'keys'; Under = 1000; Over = 1001; Named = '1,000 keys'; Try = { Import-TrustKey -InputObject ("$($key.PublicKey)`n" * $n) } }
        @{ Case = 'key data'; Under = 1MB; Over = 1MB + 1; Named = '1,048,576 bytes'; Try = { Import-TrustKey -InputObject "$($key.PublicKey)".PadRight($n) } }
    ) {
        $n = $Under
        @(& $Try).Count | Should -BeGreaterThan 0
        $n = $Over
        $Try | Should -Throw "*$Named*"
    }

    It 'file size stops <_>' -ForEach 'Import-Biscuit', 'Import-TrustKey', 'Import-TrustKeySet', 'New-BiscuitAuthorizer', 'Import-KeyNoteAssertion', 'Import-QcmCertificate' {
        $file = [IO.File]::Create("$TestDrive/large")
        $file.SetLength(64MB + 1)
        $file.Dispose()
        $command = $_
        { & $command -Path "$TestDrive/large" } | Should -Throw -ErrorId 'LimitExceeded*'
    }

    It 'snapshot size holds for writing too' {
        { New-BiscuitAuthorizer 'allow if true;' -Fact @{ a = [byte[]]::new(64MB) } | Export-BiscuitSnapshot -Path "$TestDrive/snapshot" } | Should -Throw -ErrorId 'LimitExceeded*'
    }
}

Describe 'PEM text with a password' {
    It 'opens 8 keys and refuses 9' {
        $pem = Get-Content "$RepositoryRoot/tests/Data/keys/ed25519.protected.pem" -Raw

        Import-TrustKey -InputObject ($pem * 8) -Password frozen | Should -HaveCount 8
        { Import-TrustKey -InputObject ($pem * 9) -Password frozen -ErrorAction Stop } | Should -Throw -ErrorId 'LimitExceeded*'
    }
}
