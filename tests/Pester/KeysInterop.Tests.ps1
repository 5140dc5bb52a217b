BeforeAll { Import-Module "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1" }

BeforeDiscovery {
    . "$PSScriptRoot/Support/Common.ps1"
    $noOpenSsl = -not ($FullTestRun -or (Get-Command openssl -ErrorAction Ignore))
    $noSshKeygen = -not ($FullTestRun -or (Get-Command ssh-keygen -ErrorAction Ignore))
}

Describe 'Keys of other tools' {
    BeforeAll {
        $password = "p$([char] 0xe4)ss $([char] 0x20ac)"
        function Invoke-Tool([string] $Name, [string[]] $Argument) {
            $output = & $Name @Argument 2>&1
            if ($LASTEXITCODE) { throw "$Name failed: $output" }
            $output -join "`n"
        }
        Push-Location $TestDrive
    }

    AfterAll { Pop-Location }

    Context 'openssl <Name>' -Skip:$noOpenSsl -ForEach @(
        @{ Name = 'Ed25519'; Generate = 'genpkey -algorithm ed25519 -out key.pem' }
        @{ Name = 'P256'; Generate = 'ecparam -genkey -name prime256v1 -out key.pem' }
        @{ Name = 'Rsa'; Generate = 'genrsa -out key.pem 2048' }
        @{ Name = 'Dsa'; Generate = 'dsaparam -genkey -out key.pem 1024' }
    ) {
        BeforeAll {
            $null = Invoke-Tool openssl $Generate.Split()
            $null = Invoke-Tool openssl 'req -x509 -key key.pem -subj /CN=test -out cert.pem'.Split()
            $publicPem = Invoke-Tool openssl 'pkey -in key.pem -pubout'.Split()
            $key = Import-TrustKey key.pem
        }

        It 'exports what openssl would' {
            $key.Algorithm | Should -Be $Name
            $key.PublicKey | Export-TrustKey -Format Pem | Should -BeExactly $publicPem
            $key | Export-TrustKey -Format Pem | Should -BeExactly (Invoke-Tool openssl 'pkey -in key.pem'.Split())
        }

        It 'protects a key so that openssl opens it' {
            $key | Export-TrustKey -Path ours.pem -Password $password -Force
            Invoke-Tool openssl ('pkey -in ours.pem -pubout -passin'.Split() + "pass:$password") | Should -BeExactly $publicPem
        }

        It 'reads <_>' -ForEach @(
            'pkey -in key.pem -outform der', 'pkey -in key.pem -text', 'pkey -in key.pem -pubout', 'pkey -in key.pem -pubout -outform der'
            'pkcs8 -topk8 -nocrypt -in key.pem -outform der', 'x509 -in cert.pem', 'x509 -in cert.pem -outform der'
            'pkcs12 -export -inkey key.pem -in cert.pem -passout pass:'
        ) {
            $null = Invoke-Tool openssl "$_ -out file".Split()
            Import-TrustKey file -Public | Should -Be $key.PublicKey
        }

        It 'opens <_>' -ForEach @(
            'pkcs8 -topk8 -in key.pem', 'pkcs8 -topk8 -in key.pem -outform der -v2 des3', 'pkcs8 -topk8 -in key.pem -v1 PBE-SHA1-3DES'
            'pkcs12 -export -inkey key.pem -in cert.pem', 'pkcs12 -export -inkey key.pem -in cert.pem -keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1'
            if ($Name -ne 'Ed25519') { 'pkey -in key.pem -traditional -aes256' }
        ) {
            $null = Invoke-Tool openssl ("$_ -out file -passout".Split() + "pass:$password")
            (Import-TrustKey file -Password $password).PublicKey | Should -Be $key.PublicKey
            { Import-TrustKey file -ErrorAction Stop } | Should -Throw -ErrorId 'PasswordRequired,*'
            { Import-TrustKey file -Password wrong -ErrorAction Stop } | Should -Throw -ErrorId 'WrongPassword,*'
        }

        It 'takes only the first certificate of a chain, also as an object or KeyNote text' {
            $null = Invoke-Tool openssl 'req -x509 -newkey ed25519 -nodes -keyout other.key -subj /CN=issuer -out issuer.pem'.Split()
            $certificate = [Security.Cryptography.X509Certificates.X509Certificate2]::new("$TestDrive/cert.pem")
            @(
                Get-Content cert.pem, issuer.pem | Import-TrustKey
                $certificate | Import-TrustKey
                "x509-base64:$([Convert]::ToBase64String($certificate.RawData))" | Import-TrustKey
            ) | Should -Be (@($key.PublicKey) * 3)
        }
    }

    It 'refuses openssl <_>' -Skip:$noOpenSsl -ForEach 'genpkey -algorithm x25519', 'ecparam -genkey -name secp256k1', 'ecparam -genkey -name secp384r1' {
        { Invoke-Tool openssl $_.Split() | Import-TrustKey -ErrorAction Stop } | Should -Throw -ErrorId 'UnsupportedKey,*'
    }

    Context 'ssh-keygen <_>' -Skip:$noSshKeygen -ForEach 'ed25519', 'ecdsa', 'rsa' {
        It 'reads a plain key' {
            $null = Invoke-Tool ssh-keygen '-q', '-t', $_, '-N', '', '-C', 'a comment', '-f', "plain-$_"
            (Import-TrustKey "plain-$_").PublicKey | Should -Be (Import-TrustKey "plain-$_.pub")
        }

        It 'opens a protected key' {
            $file = "protected-$_"
            $null = Invoke-Tool ssh-keygen '-q', '-t', $_, '-a', '2', '-N', $password, '-f', $file
            (Import-TrustKey $file -Password $password).PublicKey | Should -Be (Import-TrustKey "$file.pub")
            { Import-TrustKey $file -ErrorAction Stop } | Should -Throw -ErrorId 'PasswordRequired,*'
            { Import-TrustKey $file -Password wrong -ErrorAction Stop } | Should -Throw -ErrorId 'WrongPassword,*'
        }
    }
}
