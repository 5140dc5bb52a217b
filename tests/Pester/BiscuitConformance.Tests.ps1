BeforeDiscovery {
    . "$PSScriptRoot/Support/Common.ps1"
    $cases = Get-Content "$PSScriptRoot/../Data/biscuit/cases.json" -Raw | ConvertFrom-Json -AsHashtable
    $mintable = $cases | Where-Object { -not $_.thirdParty -and $_.name -notmatch '^(tamper|wrong-key)/' }

    $folder = Get-ConformanceData 'biscuit/samples'
    $validations = if ($folder) {
        $samples = Get-Content "$folder/samples.json" -Raw | ConvertFrom-Json -AsHashtable
        foreach ($sample in $samples.testcases) {
            foreach ($name in $sample.validations.Keys) {
                @{ Title = "$($sample.filename) $name"; File = "$folder/$($sample.filename)"; Root = "ed25519/$($samples.root_public_key)"; Sample = $sample; Recorded = $sample.validations[$name] }
            }
        }
    }
    else { @{ Title = 'the published samples' } }
}

BeforeAll {
    Import-Module "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1"
    $outcomes = @{ allow = 'Allowed'; deny = 'Denied'; error = 'Error', 'Invalid' }
    function Join-Sorted { ($input | Sort-Object -CaseSensitive) -join "`n" }
}

Describe 'Biscuit cases' {
    It 'decides <name> on the given token' -ForEach $cases {
        $decision = Test-Biscuit $token -PublicKey $rootPublicKey -Authorizer $authorizer -NoTime -ErrorAction Stop
        $decision.Outcome | Should -BeIn $outcomes[$expected] -Because $decision.Reason
        [bool] $decision | Should -Be ($expected -eq 'allow')
    }

    It 'decides <name> on a token minted here' -ForEach $mintable {
        $key = New-TrustKey -Algorithm ($rootPublicKey -like 'ed*' ? 'Ed25519' : 'P256')
        $minted = New-Biscuit -PrivateKey $key -Datalog $blocks[0]
        $blocks | Select-Object -Skip 1 | ForEach-Object { $minted = $minted | Add-BiscuitBlock -Datalog $_ }
        (Test-Biscuit "$minted" -PublicKey $key -Authorizer $authorizer -NoTime -ErrorAction Stop).Outcome | Should -BeIn $outcomes[$expected]
        $minted.Blocks.Source | Should -BeExactly (Import-Biscuit $token).Blocks.Source
    }
}

Describe 'Biscuit samples' {
    It 'gives the recorded result and world for <Title>' -ForEach $validations -Skip:(-not $folder) {
        $test = { param($left, $right) $PSBoundParameters.Count -eq 1 ? $left : $left -ceq $right ? 'equal strings' : 'different strings' }
        $decision = Test-Biscuit ([IO.File]::ReadAllBytes($File)) -PublicKey $Root -Authorizer $Recorded.authorizer_code -NoTime -Function @{ test = $test } -ErrorAction Stop

        $failure = $Recorded.result.Err
        $refusal = $failure.FailedLogic.Unauthorized
        $decision.Outcome | Should -Be (-not $failure ? 'Allowed' : $refusal ? 'Denied' : $failure.Execution ? 'Error' : 'Invalid') -Because $decision.Reason
        if (-not $failure -or $refusal) {
            "$($decision.MatchedPolicy.Kind) $($decision.MatchedPolicy.Index)" | Should -Be ($refusal ? "$($refusal.policy.Keys) $($refusal.policy.Values)" : "Allow $($Recorded.result.Ok)")
            @($decision.FailedChecks | ForEach-Object { "$($_.Block) $($_.Index) $($_.Source)" }) -join "`n" |
                Should -BeExactly (@($refusal.checks.Values | Where-Object { $_ } | ForEach-Object { "$($_.block_id) $($_.check_id) $($_.rule)" }) -join "`n")
        }

        if ($Recorded.revocation_ids) {
            $token = Import-Biscuit -Path $File -PublicKey $Root
            $token.RevocationIds | Should -BeExactly $Recorded.revocation_ids
            $token.Blocks.Source | Should -BeExactly $Sample.token.code
            $token.Blocks.Version | Should -Be $Sample.token.version
        }

        if ($world = $Recorded.world) {
            $decision.Facts | ForEach-Object { "$($_.Origin) $($_.Source)" } | Join-Sorted | Should -BeExactly (
                $world.facts | ForEach-Object { foreach ($fact in $_.facts) { "$($_.origin.ForEach{ $_ ?? 'authorizer' }) $fact" } } | Join-Sorted)

            $snapshot = $decision | Export-BiscuitSnapshot | Import-BiscuitSnapshot
            $sources = @{ ([uint64]::MaxValue.ToString()) = $snapshot.Authorizer }
            $snapshot.Blocks | ForEach-Object { $sources["$($_.Index)"] = $_.Source }
            $statements = foreach ($origin in $sources.Keys) { $sources[$origin] -split ";`n" -match '^(check|reject|allow|deny) | <- ' | ForEach-Object { "$origin $_" } }
            $statements | Join-Sorted | Should -BeExactly (@(
                    foreach ($group in $world.rules + $world.checks) { $group.rules ?? $group.checks | ForEach-Object { "$($group.origin) $_" } }
                    $world.policies | ForEach-Object { "$([uint64]::MaxValue) $_" }
                ) | Join-Sorted)
        }
    }
}
