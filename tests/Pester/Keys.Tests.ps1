BeforeAll { Import-Module "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1" }

Describe 'New-TrustKey' {
    It 'makes a fresh Ed25519 key by default' {
        $key = New-TrustKey
        $key | Should -BeOfType ([TrustTools.TrustPrivateKey])
        "$($key.PublicKey)" | Should -MatchExactly '^ed25519/[0-9a-f]{64}$'
        $key.Fingerprint | Should -Not -Be (New-TrustKey).Fingerprint
    }

    It 'labels the key and its public key' {
        $key = (New-TrustKey P256 -Id 7 -Issuer ops -ExpiresAt '2030-01-31T08:00:00Z').PublicKey
        "$($key.Algorithm) $($key.Id) $($key.Issuer) $($key.ExpiresAt.ToString('u'))" | Should -Be 'P256 7 ops 2030-01-31 08:00:00Z'
        (New-TrustKey -ExpiresIn 30d).ExpiresAt | Should -BeGreaterThan ([DateTimeOffset]::UtcNow.AddDays(29))
    }

    It 'refuses <Algorithm> with <Size> bits' -ForEach @(@{ Algorithm = 'Rsa'; Size = 1024 }, @{ Algorithm = 'Dsa'; Size = 512 }, @{ Algorithm = 'P256'; Size = 384 }) {
        { New-TrustKey $Algorithm -KeySize $Size } | Should -Throw -ErrorId 'InvalidArgument,*'
    }
}

Describe 'Import-TrustKey' {
    BeforeAll {
        $key = New-TrustKey P256
        $hex = ($key | Export-TrustKey).Split('/')[1]
    }

    It 'takes <_> as a path, a file, lines, text, bytes and a SecureString' -ForEach 'Text', 'Pem', 'Jwk', 'KeyNote' {
        $path = "$TestDrive/shapes[1].$_"
        $key | Export-TrustKey -LiteralPath $path -Format $_
        $text = Get-Content -LiteralPath $path -Raw
        $found = @(
            Import-TrustKey -LiteralPath $path
            Get-Item -LiteralPath $path | Import-TrustKey
            Get-Content -LiteralPath $path | Import-TrustKey
            Get-Content -LiteralPath $path -AsByteStream | Import-TrustKey
            Import-TrustKey -InputObject $text
            ConvertTo-SecureString $text -AsPlainText | Import-TrustKey
        )
        $found | Export-TrustKey | Should -Be (@("secp256r1-private/$hex") * 6)
    }

    It 'needs to be told what bare hex and raw bytes are' {
        [IO.File]::WriteAllBytes("$TestDrive/raw", [Convert]::FromHexString($hex))
        (Import-TrustKey "$TestDrive/raw" -Algorithm P256 -Private).PublicKey | Should -Be $key.PublicKey
        ($hex | Import-TrustKey -Algorithm P256 -Private).PublicKey | Should -Be $key.PublicKey
        { $hex | Import-TrustKey -Algorithm P256 -ErrorAction Stop } | Should -Throw -ErrorId 'AmbiguousKey,*'
        { Import-TrustKey "$TestDrive/raw" -Private -ErrorAction Stop } | Should -Throw -ErrorId 'AmbiguousKey,*'
    }

    It 'holds the key to -Algorithm, -Public and -Private' {
        $key | Import-TrustKey -Public | Should -BeOfType ([TrustTools.TrustPublicKey])
        { $key | Import-TrustKey -Algorithm Rsa -ErrorAction Stop } | Should -Throw -ErrorId 'InvalidKey,*'
        { $key.PublicKey | Import-TrustKey -Private -ErrorAction Stop } | Should -Throw -ErrorId 'PrivateKeyRequired,*'
    }

    It 'reads the <_> files of keynote keygen' -ForEach 'rsa', 'dsa' {
        $private, $public = Import-TrustKey "$PSScriptRoot/../Data/keynote/keys/$_.priv", "$PSScriptRoot/../Data/keynote/keys/$_.pub"
        $private.PublicKey | Should -Be $public
        $private | Export-TrustKey | Should -BeExactly ((Get-Content "$PSScriptRoot/../Data/keynote/keys/$_.priv" -Raw) -replace '[\s"\\]')
    }

    It 'names a bad file and goes on' {
        Set-Content "$TestDrive/a.key" 'nonsense'
        $key | Export-TrustKey -Path "$TestDrive/b.key"
        (Import-TrustKey "$TestDrive/*.key" -ErrorVariable failure -ErrorAction SilentlyContinue).PublicKey | Should -Be $key.PublicKey
        "$failure" | Should -BeLike '*a.key*not a key*'
    }

    It 'keeps the expiry through Export-Clixml at depth <_>' -ForEach 1, 2, 5 {
        (New-TrustKey -ExpiresAt '2030-02-01T10:00:00+02:00').PublicKey | Export-Clixml "$TestDrive/key.xml" -Depth $_
        (Import-Clixml "$TestDrive/key.xml" | Import-TrustKey).ExpiresAt | Should -Be ([DateTimeOffset] '2030-02-01T08:00:00Z')
    }

    It 'keeps the labels of a public key from a job, and explains a private one' {
        $public, $private = Start-Job {
            Import-Module $args[0]
            [cultureinfo]::CurrentCulture = [cultureinfo]::DefaultThreadCurrentCulture = 'en-GB'
            $key = New-TrustKey -Id 3 -ExpiresAt '2030-02-01'
            $key.PublicKey, $key
        } -ArgumentList "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1" |
            Receive-Job -Wait -AutoRemoveJob
        foreach ($copy in ($public | Import-TrustKey), ($private | Import-TrustKey -Public)) {
            "$copy $($copy.Id) $($copy.ExpiresAt.ToString('u'))" | Should -Be "$public 3 2030-02-01 00:00:00Z"
        }
        { $private | Import-TrustKey -ErrorAction Stop } | Should -Throw '*only by Export-TrustKey*'
    }
}

Describe 'Export-TrustKey' {
    BeforeAll { $key = New-TrustKey }

    It 'still writes and reads <_.Name>' -ForEach (Get-ChildItem "$PSScriptRoot/../Data/keys" -Include '*.private.*', '*.public.*' -Recurse) {
        $name, $kind, $format = $_.Name.Split('.')
        $source = Import-TrustKey "$PSScriptRoot/../Data/keys/$name.$kind.text"
        $source | Export-TrustKey -Path "$TestDrive/frozen" -Format $format -Force
        (Get-FileHash "$TestDrive/frozen").Hash | Should -Be (Get-FileHash $_).Hash
        $_ | Import-TrustKey | Export-TrustKey | Should -BeExactly ($source | Export-TrustKey)
    }

    It 'protects a key with a password' {
        $pem = $key | Export-TrustKey -Password (ConvertTo-SecureString 'correct' -AsPlainText)
        $pem | Should -BeLike '-----BEGIN ENCRYPTED PRIVATE KEY-----*'
        ($pem | Import-TrustKey -Password correct).PublicKey | Should -Be $key.PublicKey
    }

    It 'writes nothing when the password cannot be honoured: <Case>' -ForEach @(
        @{ Case = 'null'; Options = @{ Password = $null } }
        @{ Case = 'empty'; Options = @{ Password = '' } }
        'Text', 'Jwk', 'KeyNote' | ForEach-Object { @{ Case = $_; Options = @{ Password = 'p'; Format = $_ } } }
    ) {
        { $key | Export-TrustKey -Path "$TestDrive/never" @Options -ErrorAction Stop } | Should -Throw -ErrorId 'InvalidArgument,*'
        "$TestDrive/never" | Should -Not -Exist
    }

    It 'overwrites only with -Force, and not with -WhatIf' {
        Set-Content "$TestDrive/kept.pem" 'old'
        { $key | Export-TrustKey -Path "$TestDrive/kept.pem" -ErrorAction Stop } | Should -Throw -ErrorId 'FileExists,*'
        $key | Export-TrustKey -Path "$TestDrive/kept.pem" -Force -WhatIf
        Get-Content "$TestDrive/kept.pem" | Should -Be 'old'
        $key | Export-TrustKey -Path "$TestDrive/kept.pem" -Force
        Get-Content "$TestDrive/kept.pem" -First 1 | Should -Be '-----BEGIN PRIVATE KEY-----'
    }

    It 'lets only the owner read a private file' -Skip:$IsWindows {
        Set-Content "$TestDrive/mode" 'readable'
        $key | Export-TrustKey -Path "$TestDrive/mode" -Force
        [IO.File]::GetUnixFileMode("$TestDrive/mode") | Should -Be ([IO.UnixFileMode] 'UserRead, UserWrite')
    }

    It 'refuses several keys for one file' {
        { $key, (New-TrustKey) | Export-TrustKey -Path "$TestDrive/two" -ErrorAction Stop } | Should -Throw '*one key*'
    }
}

Describe 'Key sets' {
    It 'still reads and writes the frozen set' {
        $keys = Import-TrustKeySet "$PSScriptRoot/../Data/keys/set.json"
        $keys.Id | Should -Be '1', '4294967295'
        $keys[0].Issuer | Should -Be 'ops'
        $keys[0].ExpiresAt | Should -Be ([DateTimeOffset] '2030-01-31T08:00:00Z')
        $keys | Export-TrustKeySet -Path "$TestDrive/set.json"
        Get-Content "$TestDrive/set.json" -Raw | Should -BeExactly (Get-Content "$PSScriptRoot/../Data/keys/set.json" -Raw)
    }

    It 'writes no set with <Case>' -ForEach @(
        @{ Case = 'a missing id'; Keys = { New-TrustKey } }
        @{ Case = 'a repeated id'; Keys = { New-TrustKey -Id 1; New-TrustKey -Id 1 } }
        @{ Case = 'an RSA key'; Keys = { Import-TrustKey "$PSScriptRoot/../Data/keynote/keys/rsa.pub" -Id 1 } }
        @{ Case = 'a null key'; Keys = { New-TrustKey -Id 1; $null } }
        @{ Case = 'no keys'; Keys = { } }
    ) {
        & $Keys | Export-TrustKeySet -Path "$TestDrive/bad.json" -ErrorVariable failure -ErrorAction SilentlyContinue
        $failure.FullyQualifiedErrorId | Should -Match '^Invalid(KeySet|Argument),'
        "$TestDrive/bad.json" | Should -Not -Exist
    }

    It 'refuses http, and gives up on a silent server' {
        $server = [Net.Sockets.TcpListener]::new([ipaddress]::Loopback, 0)
        $server.Start()
        try {
            { Import-TrustKeySet "http://$($server.LocalEndpoint)" -ErrorAction Stop } | Should -Throw -ErrorId 'InvalidUri,*'
            { Import-TrustKeySet -Uri "https://$($server.LocalEndpoint)" -Timeout 200ms -ErrorAction Stop } | Should -Throw '*/.well-known/biscuit-web-keys: it did not arrive*'
        }
        finally { $server.Stop() }
    }
}

Describe 'Secrets' {
    BeforeAll {
        $key = New-TrustKey -Id 1
        $text = $key | Export-TrustKey
        $hex = $text.Split('/')[1]
        $pem = $key | Export-TrustKey -Format Pem
        $jwk = $key | Export-TrustKey -Format Jwk
        $planted = ($hex.Substring(8, 16), $pem.Split("`n")[1].Substring(30, 16), ($jwk | ConvertFrom-Json).d.Substring(8, 16) | ForEach-Object { [regex]::Escape($_) }) -join '|'
    }

    It 'stay out of views and serializers' {
        $key | Export-Clixml "$TestDrive/key.xml" -Depth 5
        $shown = "$key", ($key | Out-String -Width 200), ($key | Format-List * -Force | Out-String -Width 200), ($key | ConvertTo-Json -Depth 5),
        (Get-Content "$TestDrive/key.xml" -Raw), ($key | Export-TrustKeySet)
        $shown | Should -Not -Match $planted
        $shown[1] | Should -BeLike "*$($key.PublicKey)*"
    }

    It 'stay out of the error for <_>' -ForEach @(
        { Import-TrustKey $text }, { Import-TrustKey $hex }, { Import-TrustKey $pem }, { Import-TrustKey $pem.Split("`n") }, { Import-TrustKey $jwk }
        { "${text}z" | Import-TrustKey }, { $hex | Import-TrustKey }, { $jwk.TrimEnd('}') | Import-TrustKey }, { $pem.TrimEnd('-') | Import-TrustKey }
        { Import-TrustKeySet $text }, { $text | Export-TrustKeySet }, { New-TrustKey -PublicKey "${text}0" -Signer { } }
    ) {
        $failures = try { & $_ 2>&1 } catch { $_ }
        $failures | Should -BeOfType ([Management.Automation.ErrorRecord])
        $failures | ForEach-Object { "$($_.Exception) $($_.TargetObject) $($_.CategoryInfo)" } | Should -Not -Match $planted
    }
}
