BeforeAll { Import-Module "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1" }

Describe 'New-TrustKey -Signer' {
    BeforeAll {
        $vault = [Security.Cryptography.ECDsa]::Create([Security.Cryptography.ECCurve+NamedCurves]::nistP256)
        $public = $vault.ExportSubjectPublicKeyInfoPem()
    }

    It 'signs with <_>' -ForEach { $vault.SignData($_, 'SHA256') }, { param([byte[]] $Bytes) , $vault.SignData($Bytes, 'SHA256') } {
        $key = New-TrustKey -PublicKey $public -Signer $_
        $key.IsExternal | Should -BeTrue
        New-Biscuit -PrivateKey $key | Test-Biscuit -PublicKey $public -Authorizer 'allow if true' | Should -BeTrue
    }

    It 'explains <Signer>' -ForEach @(
        @{ Signer = { throw 'the vault is sealed' }; Cause = 'the vault is sealed' }
        @{ Signer = { }; Cause = 'returned nothing' }
        @{ Signer = { 'text' }; Cause = 'type String' }
        @{ Signer = { [byte[]]::new(64) }; Cause = 'not a valid signature' }
    ) {
        { New-Biscuit -PrivateKey (New-TrustKey -PublicKey $public -Signer $Signer) -ErrorAction Stop } | Should -Throw "*$Cause*"
    }

    It 'signs in the runspace that made it, and refuses in another' {
        $outer = New-TrustKey -PublicKey $public -Signer { $vault.SignData($_, 'SHA256') }
        $module = "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1"
        $token, $refusal = 1 | ForEach-Object -Parallel {
            Import-Module $using:module
            $vault = $using:vault
            New-Biscuit -PrivateKey (New-TrustKey -PublicKey $using:public -Signer { $vault.SignData($_, 'SHA256') })
            try { New-Biscuit -PrivateKey $using:outer -ErrorAction Stop } catch { "$_" }
        }
        $token | Test-Biscuit -PublicKey $public -Authorizer 'allow if true' | Should -BeTrue
        $refusal | Should -BeLike '*another runspace*'
    }

    It 'cannot be exported' {
        { New-TrustKey -PublicKey $public -Signer { } | Export-TrustKey -ErrorAction Stop } | Should -Throw -ErrorId 'ExternalKey,*'
    }
}
