BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $key = New-TrustKey

    function Write-Request([string] $User) {
        Test-BiscuitAuthorizer -Authorizer 'allow if true;' -Fact @{ user = $User } | Write-TrustAudit $log
    }

    # The numbers of the lines that were replayed, and what was said of the others.
    function Invoke-Replay([string] $Old = 'allow if true;', [string] $New = 'deny if true;') {
        $said = @{ ErrorVariable = 'problems'; ErrorAction = 'SilentlyContinue'; WarningVariable = 'warnings' }
        $changes = @(Compare-TrustDecision -Policy $Old -DifferencePolicy $New -AuditPath $log @said 3>$null)
        [pscustomobject] @{ Lines = @($changes.Name -replace '.*:'); Problems = $problems; Warnings = $warnings }
    }
}

Describe 'A torn audit line' {
    BeforeEach { $log = Join-Path $TestDrive "$(New-Guid).jsonl" }

    It 'costs only itself when a first line of <_> bytes is left as zeros' -ForEach 3, 200, 5000 {
        [IO.File]::WriteAllBytes($log, [byte[]]::new($_))
        'ann', 'bo' | ForEach-Object { Write-Request $_ }
        $replay = Invoke-Replay
        $replay.Lines | Should -Be 2, 3
        $replay.Problems | Should -HaveCount 1
    }

    It 'is not mistaken for another file that starts with zeros' {
        [IO.File]::WriteAllBytes($log, [byte[]]::new(5000) + [byte[]] (1, 2))
        { $ErrorActionPreference = 'Stop'; Write-Request ann } | Should -Throw '*not an audit log*'
        (Get-Item $log).Length | Should -Be 5002
    }

    It 'costs only itself, wherever line <_> is cut' -ForEach 1, 2 {
        $before = $_ - 1
        if ($before) { Write-Request ann }
        $start = $before ? (Get-Item $log).Length : 0
        Write-Request "Zo`u{EB} `u{65E5}`u{1F600}"
        $bytes = [IO.File]::ReadAllBytes($log)

        foreach ($last in $start..($bytes.Length - 3)) {
            [IO.File]::WriteAllBytes($log, [byte[]] $bytes[0..$last])
            Write-Request bob
            Write-Request cy

            $replay = Invoke-Replay
            $replay.Lines.Count | Should -Be ($before + 2) -Because "the log ended at byte $last"
            $replay.Problems.Count | Should -BeLessOrEqual 1
        }
    }

    It 'costs only itself in a log saved as <_>' -ForEach 'utf8BOM', 'unicode', 'bigendianunicode', 'utf32' {
        Write-Request ann
        Write-Request "Zo`u{EB}"
        Set-Content $log ((Get-Content $log) -join "`r") -Encoding $_ -NoNewline
        [IO.File]::WriteAllBytes($log, [byte[]] ([IO.File]::ReadAllBytes($log) | Select-Object -SkipLast 1))

        $replay = Invoke-Replay
        $replay.Lines | Should -Be 1
        "$($replay.Problems)" | Should -BeLike '*jsonl:2:*'
    }

    It 'is not replayed with a guess at a damaged letter' {
        'ann', "Zo`u{EB}", 'bob' | ForEach-Object { Write-Request $_ }
        Set-Content $log (Get-Content $log) -Encoding latin1

        $replay = Invoke-Replay
        $replay.Lines | Should -Be 1, 3
        "$($replay.Problems)" | Should -BeLike '*jsonl:2:*legacy code page*'
    }

    It 'is not made by a record too large to read' {
        Test-BiscuitAuthorizer -Authorizer 'allow if true;' | Write-TrustAudit $log -Label ('a ' * 32MB)

        (Get-Item $log).Length | Should -BeLessThan 1MB
        (Get-Content $log | ConvertFrom-Json).incomplete | Should -Be 'it was too large to log'
    }
}

Describe 'An attempt that is turned away' {
    BeforeEach {
        $log = Join-Path $TestDrive "$(New-Guid).jsonl"
        $store = Join-Path $TestDrive "$(New-Guid).db"
        $token = New-Biscuit $key 'user("ann");'
        $ask = @{ PublicKey = $key.PublicKey; Authorizer = 'allow if true;'; Fact = @{ resource = 'payroll' } }
    }

    It 'has its request and ids when the token is revoked, and is not replayed' {
        $null = Revoke-TrustCredential $token -Store $store 3>$null
        Test-Biscuit $token @ask -Revocation $store | Write-TrustAudit $log
        $record = Get-Content $log | ConvertFrom-Json
        Write-Request bob

        $record.outcome | Should -Be 'Revoked'
        $record.request.facts | Should -BeLike 'resource("payroll"); time(*'
        $record.revocationIds | Should -Be $token.RevocationIds
        $replay = Invoke-Replay
        $replay.Lines | Should -Be 2
        $replay.Problems | Should -HaveCount 0
        $replay.Warnings | Should -BeLike '1 logged request cannot be replayed*Revoked*'
    }

    It 'has its request but no id, secret or token when the signature is wrong' {
        $forged = New-Biscuit (New-TrustKey) 'user("mallory");'
        $ask.Fact.password = 'hunter2'
        Test-Biscuit $forged @ask | Write-TrustAudit $log
        $line = Get-Content $log

        ($line | ConvertFrom-Json).request.facts | Should -BeLike '*resource("payroll")*'
        ($line | ConvertFrom-Json).reason | Should -BeLike '*not signed by the root key*'
        $line | Should -Not -Match 'revocationIds|hunter2|mallory'
    }

    It "has its request and the id of a revoked KeyNote <_>" -ForEach 'requester', 'credential' {
        $holder = New-TrustKey
        $credential = New-KeyNoteAssertion -PrivateKey $key -Licensees $holder.PublicKey
        $target = $_ -eq 'requester' ? $holder.PublicKey : $credential
        $revoked = Revoke-TrustCredential $target -Store $store -PassThru 3>$null
        $policy = New-KeyNoteAssertion POLICY $key.PublicKey
        $query = @{ Policy = $policy; Assertion = $credential; Attribute = @{ n = 5 } }
        Test-KeyNoteCompliance @query -Requester $holder.PublicKey -Revocation $store | Write-TrustAudit $log

        $record = Get-Content $log | ConvertFrom-Json
        $record.outcome | Should -Be 'Revoked'
        $record.request.attributes.n | Should -Be '5'
        $record.revocationIds | Should -Contain $revoked.Id
    }

    It 'has its request, without a private key that was given as the KeyNote requester' {
        foreach ($format in 'Text', 'Pem', 'KeyNote', 'Jwk') {
            $requesters = 'POLICY', (Export-TrustKey $key -Format $format)
            Test-KeyNoteCompliance -Policy 'Authorizer: "POLICY"' -Requester $requesters | Write-TrustAudit $log
        }

        $records = Get-Content $log | ConvertFrom-Json
        $records.outcome | Should -Be (@('Invalid') * 4)
        $records.request.requesters | Should -Be (@('POLICY', '***') * 4)
    }

    It 'has its request and the id of a revoked QCM certificate' {
        $certificate = New-QcmCertificate -PrivateKey $key -Statement 'Staff+ >= { "ann" }' -ExpiresIn 1h
        $revoked = Revoke-TrustCredential $certificate -Store $store -PassThru 3>$null
        $query = @{ Program = 'In = HR$Staff;'; Principal = @{ HR = $key.PublicKey }; Certificate = $certificate }
        Test-QcmMember ann In @query -Offline -Revocation $store | Write-TrustAudit $log

        $record = Get-Content $log | ConvertFrom-Json
        $record.outcome | Should -Be 'Revoked'
        $record.request.value | Should -Be '"ann"'
        $record.revocationIds | Should -Be $revoked.Id
    }
}
