BeforeDiscovery {
    . "$PSScriptRoot/Support/Common.ps1"
    $hasNode = (Get-Command node -ErrorAction Ignore) -and (Get-Command npm -ErrorAction Ignore)
    $scenarios = (Import-PowerShellDataFile "$RepositoryRoot/tests/Interop/Scenarios.psd1").Scenarios
}

Describe 'Exchanging tokens with biscuit-wasm' -Skip:(-not ($hasNode -or $FullTestRun)) {
    BeforeAll {
        . "$PSScriptRoot/Support/Common.ps1"
        Import-Module $ModulePath

        $peerFolder = "$RepositoryRoot/tests/Interop"
        if (-not (Test-Path "$peerFolder/node_modules/@biscuit-auth/biscuit-wasm")) {
            $log = npm ci --prefix $peerFolder --ignore-scripts --no-audit --no-fund 2>&1
            if ($LASTEXITCODE) { throw "npm ci failed: $log" }
        }

        $start = [Diagnostics.ProcessStartInfo]::new('node', [string[]] ('--experimental-wasm-modules', '--no-warnings', "$peerFolder/peer.mjs"))
        $start.RedirectStandardInput = $start.RedirectStandardOutput = $true
        $peer = [Diagnostics.Process]::Start($start)

        function Invoke-Peer([string] $Operation, [hashtable] $Request) {
            $peer.StandardInput.WriteLine(($Request + @{ operation = $Operation } | ConvertTo-Json -Depth 5 -Compress -EscapeHandling EscapeNonAscii))
            # The library greets on standard output when it loads.
            do {
                $line = $peer.StandardOutput.ReadLineAsync().WaitAsync([timespan] '00:02:00').GetAwaiter().GetResult()
                if ($null -eq $line) { throw 'The peer exited without an answer.' }
            } until ($line.StartsWith('{'))
            $answer = $line | ConvertFrom-Json
            if ($answer.error) { throw "biscuit-wasm refused: $($answer.error)" }
            $answer
        }

        function Resolve-Partner([string] $Datalog) {
            $Datalog.Replace('PARTNER', "$($partner.PublicKey)")
        }

        function Add-Step([object] $Token, [hashtable[]] $Steps) {
            foreach ($step in $Steps) {
                $datalog = Resolve-Partner $step.Datalog
                $Token = if ($step.Seal) {
                    Lock-Biscuit -Token $Token
                }
                elseif ($step.ThirdParty) {
                    $request = New-BiscuitThirdPartyRequest -Token $Token
                    Add-BiscuitBlock -Token $Token -ThirdPartyBlock (New-BiscuitThirdPartyBlock -Request $request -PrivateKey $partner -Datalog $datalog)
                }
                else {
                    Add-BiscuitBlock -Token $Token -Datalog $datalog
                }
            }
            $Token
        }

        function ConvertTo-PeerStep([hashtable[]] $Steps) {
            foreach ($step in $Steps) {
                @{ seal = $step.Seal; datalog = Resolve-Partner $step.Datalog; signer = $step.ThirdParty ? $partnerText : $null }
            }
        }

        # Both implementations read the token, and must allow the first request, deny the second and name the same ids.
        function Assert-Agreement([string] $Token, [int] $BlockCount, [string] $Allow, [string] $Deny) {
            $authorizers = (Resolve-Partner $Allow), (Resolve-Partner $Deny)
            $theirs = Invoke-Peer token @{ token = $Token; publicKey = "$($root.PublicKey)"; authorizers = $authorizers }
            $ours = $authorizers | ForEach-Object { Test-Biscuit -Token $Token -PublicKey $root.PublicKey -Authorizer $_ }

            $theirs.outcomes | Should -Be 'Allowed', 'Denied'
            $ours.Outcome | Should -Be 'Allowed', 'Denied' -Because "$($ours.Reason)"
            $theirs.revocationIds | Should -HaveCount $BlockCount
            (Import-Biscuit -Token $Token -PublicKey $root.PublicKey).RevocationIds | Should -BeExactly $theirs.revocationIds
        }
    }

    AfterAll {
        if ($peer) {
            $peer.Kill()
            $peer.Dispose()
        }
    }

    Context 'with a root key of <RootAlgorithm> and a partner key of <PartnerAlgorithm>' -ForEach @(
        @{ RootAlgorithm = 'Ed25519'; PartnerAlgorithm = 'P256' }
        @{ RootAlgorithm = 'P256'; PartnerAlgorithm = 'Ed25519' }
    ) {
        BeforeAll {
            $root = New-TrustKey -Algorithm $RootAlgorithm
            $partner = New-TrustKey -Algorithm $PartnerAlgorithm
            $rootText = Export-TrustKey -Key $root -Format Text
            $partnerText = Export-TrustKey -Key $partner -Format Text
        }

        Context '<Name>' -ForEach $scenarios {
            BeforeAll {
                $expected = @{ BlockCount = 1 + $Steps.Where({ -not $_.Seal }).Count; Allow = $Allow; Deny = $Deny }
                $ourStart = New-Biscuit -PrivateKey $root -Datalog (Resolve-Partner $Authority)
                $mint = @{ privateKey = $rootText; authority = Resolve-Partner $Authority }
            }

            It 'made by us' {
                Assert-Agreement (Add-Step $ourStart $Steps) @expected
            }

            It 'made by the peer' {
                Assert-Agreement (Invoke-Peer token ($mint + @{ steps = @(ConvertTo-PeerStep $Steps) })).token @expected
            }

            if ($Steps) {
                It 'minted by the peer and extended by us' {
                    Assert-Agreement (Add-Step (Invoke-Peer token $mint).token $Steps) @expected
                }

                It 'minted by us and extended by the peer' {
                    $made = Invoke-Peer token @{ token = "$ourStart"; publicKey = "$($root.PublicKey)"; steps = @(ConvertTo-PeerStep $Steps) }
                    Assert-Agreement $made.token @expected
                }
            }
        }

        It 'appends a block that the peer signed for our request' {
            $token = New-Biscuit -PrivateKey $root -Datalog 'user("alice");'
            $request = New-BiscuitThirdPartyRequest -Token $token
            $signed = Invoke-Peer thirdPartyBlock @{ request = "$request"; signer = $partnerText; datalog = 'group("admins");' }

            Assert-Agreement (Add-BiscuitBlock -Token $token -ThirdPartyBlock $signed.block) -BlockCount 2 `
                -Allow 'allow if group("admins") trusting PARTNER;' -Deny 'allow if group("admins");'
        }

        It 'has the peer read a policy with a declaration' {
            $token = New-Biscuit -PrivateKey $root -Datalog 'user("u1"); group("operators");'
            $policy = Get-Content "$RepositoryRoot/examples/policy-repository/policies/backups.datalog" -Raw

            $policy | Should -Match 'trusttools: request'
            Assert-Agreement $token -BlockCount 1 -Allow ($policy + 'operation("read");') -Deny ($policy + 'operation("restore");')
        }

        It 'has the peer honour our expiry' {
            $token = New-Biscuit -PrivateKey $root -Datalog 'user("alice");' -ExpiresAt ([DateTimeOffset] '2100-01-01T00:00:00Z')

            Assert-Agreement $token -BlockCount 1 `
                -Allow 'time(2099-12-31T23:59:59Z); allow if true;' -Deny 'time(2100-01-01T00:00:01Z); allow if true;'
        }

        It 'has the peer refuse another root key, and a block after our seal' {
            $token = New-Biscuit -PrivateKey $root -Datalog 'user("alice");' | Lock-Biscuit
            $stranger = New-TrustKey -Algorithm $RootAlgorithm

            { Invoke-Peer token @{ token = "$token"; publicKey = "$($stranger.PublicKey)" } } | Should -Throw '*refused*Signature*'
            { Invoke-Peer token @{ token = "$token"; publicKey = "$($root.PublicKey)"; steps = @(@{ datalog = 'a(1);' }) } } | Should -Throw '*refused*Sealed*'
        }
    }
}
