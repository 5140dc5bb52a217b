BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath
    $key = New-TrustKey
    $token = New-Biscuit -PrivateKey $key -Datalog 'user("alice");'
}

Describe 'Test-Biscuit as a guard' {
    BeforeEach { $good = @{ Token = $token; PublicKey = $key.PublicKey; Authorizer = 'allow if user("alice");' } }

    It 'lets a good request through' {
        (Invoke-Guard Test-Biscuit $good).Result | Should -Be 'went on'
    }

    It 'returns quietly for a token that is <Case>' -ForEach @(
        @{ Case = 'null'; Make = { $null } }
        @{ Case = 'empty'; Make = { '' } }
        @{ Case = 'an empty list'; Make = { , @() } }
        @{ Case = 'truncated'; Make = { "$token".Substring(0, 100) } }
        @{ Case = 'garbage'; Make = { 'not a token!' } }
        @{ Case = 'a number'; Make = { 42 } }
        @{ Case = 'a hashtable'; Make = { @{ Verified = $true } } }
        @{ Case = 'two tokens'; Make = { $token, $token } }
        @{ Case = 'two texts'; Make = { "$token", "$token" } }
        @{ Case = 'too large'; Make = { 'A' * 3MB } }
        @{ Case = 'a snapshot'; Make = { New-BiscuitAuthorizer -Datalog 'allow if true' | Export-BiscuitSnapshot | Import-BiscuitSnapshot } }
    ) {
        $good.Token = & $Make
        $run = Invoke-Guard Test-Biscuit $good
        $run.Result | Should -Be 'Invalid'
        $run.Errors | Should -BeNullOrEmpty
    }

    It 'returns with one error for <Name> = <Value>' -ForEach @(
        @{ Name = 'PublicKey'; Value = $null }
        @{ Name = 'PublicKey'; Value = 'ed25519/12' }
        @{ Name = 'PublicKey'; Value = 7 }
        @{ Name = 'Authorizer'; Value = $null }
        @{ Name = 'Authorizer'; Value = 'allow if user(' }
        @{ Name = 'Authorizer'; Value = 'allow if user({who})' }
        @{ Name = 'AuthorizerPath'; Value = 'second.dl' }
        @{ Name = 'Parameter'; Value = @{ surplus = 1 } }
        @{ Name = 'Fact'; Value = 'text' }
        @{ Name = 'Fact'; Value = @{ user = $null } }
        @{ Name = 'Time'; Value = '01/02/2030' }
        @{ Name = 'MaxFacts'; Value = 'many' }
        @{ Name = 'Timeout'; Value = 5 }
        @{ Name = 'Function'; Value = @{ f = 1 } }
        @{ Name = 'Snapshot'; Value = $null }
        @{ Name = 'Authoriser'; Value = 'misspelt' }
    ) {
        $good[$Name] = $Value
        $run = Invoke-Guard Test-Biscuit $good
        $run.Result | Should -Be 'Error'
        $run.Errors | Should -HaveCount 1
    }

    It 'returns without <_>' -ForEach 'Token', 'PublicKey', 'Authorizer' {
        $good.Remove($_)
        (Invoke-Guard Test-Biscuit $good).Result | Should -BeIn 'Invalid', 'Error'
    }

    It 'takes a blank line in a token file for no request' {
        '', "$token", '' | Set-Content TestDrive:/token.txt
        -not (Get-Content TestDrive:/token.txt | Test-Biscuit -PublicKey $key -Authorizer 'deny if true') | Should -BeTrue
    }

    It 'gives one decision for piped bytes and one for each piped token' {
        $bytes = Export-Biscuit $token -Raw
        ($bytes | Test-Biscuit -PublicKey $key -Authorizer 'allow if true').Outcome | Should -Be 'Allowed'
        @($bytes[0..50] | Test-Biscuit -PublicKey $key -Authorizer 'allow if true') | Should -HaveCount 1
        ($token, 'bad', $token | Test-Biscuit -PublicKey $key -Authorizer 'allow if true').Outcome | Should -Be 'Allowed', 'Invalid', 'Allowed'
    }
}

Describe 'A decision' {
    BeforeAll { $denied = Test-Biscuit $token -PublicKey $key -Authorizer 'allow if user("bob");' }

    It 'is a Boolean with properties' {
        $denied -is [bool] | Should -BeTrue
        @($denied | Where-Object { $_ }) | Should -HaveCount 0
        ($denied | ConvertTo-Json -Depth 3 | ConvertFrom-Json).Outcome | Should -Be 'Denied'
        ($denied | ConvertTo-Csv | ConvertFrom-Csv).Reason | Should -Be $denied.Reason
        $denied | Out-String | Should -Match 'False\s+Denied\s+no policy matched'
        $false.Reason | Should -BeNullOrEmpty
        { $denied.Allowed = $true } | Should -Throw
    }

    It 'stays false, with its reason, across <Way>' -ForEach @(
        @{ Way = 'serialization'; Carry = { [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($denied)) } }
        @{ Way = 'parallel runspaces'; Carry = { $denied | ForEach-Object -Parallel { $_ } } }
    ) {
        $copy = & $Carry
        -not $copy | Should -BeTrue
        $copy.Reason | Should -Be $denied.Reason
    }

    It 'never shows the token' {
        $failure = try { Test-Biscuit $token -PublicKey $key -Authorizer "$token" -ErrorAction Stop } catch { $_ }
        $shown = ($token, $denied | Out-String -Width 4000) + ($token, $denied | Format-List * | Out-String -Width 4000) + ($token, $denied | ConvertTo-Json -Depth 6) +
            [Management.Automation.PSSerializer]::Serialize($denied, 5) + $failure.Exception.Message + $(try { Import-Biscuit -Path "$token" -ErrorAction Stop } catch { "$_" })
        $shown | Should -Not -Match ([regex]::Escape("$token".Substring(20, 20)))
    }
}
