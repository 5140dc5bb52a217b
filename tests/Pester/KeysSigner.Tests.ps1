BeforeAll { Import-Module "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1" }

Describe 'New-TrustKey -Signer' {
    BeforeAll {
        # Signs as every engine does. PowerShell cannot pass a span by reflection.
        Add-Type '
            using System;
            using System.Reflection;
            public static class KeySigning
            {
                private delegate byte[] Signer(ReadOnlySpan<byte> data);
                public static byte[] Sign(object key, byte[] data) =>
                    key.GetType().GetMethod("Sign", BindingFlags.Instance | BindingFlags.NonPublic).CreateDelegate<Signer>(key)(data);
            }'
        $vault = [Security.Cryptography.ECDsa]::Create([Security.Cryptography.ECCurve+NamedCurves]::nistP256)
        $public = $vault.ExportSubjectPublicKeyInfoPem()
        $data = [byte[]] (1, 2, 3)
    }

    It 'signs with <_>' -ForEach { $vault.SignData($_, 'SHA256') }, { param([byte[]] $Bytes) , $vault.SignData($Bytes, 'SHA256') } {
        $key = New-TrustKey -PublicKey $public -Signer $_
        $key.IsExternal | Should -BeTrue
        $vault.VerifyData($data, [KeySigning]::Sign($key, $data), 'SHA256', 'Rfc3279DerSequence') | Should -BeTrue
    }

    It 'explains <Signer>' -ForEach @(
        @{ Signer = { throw 'the vault is sealed' }; Cause = 'the vault is sealed' }
        @{ Signer = { }; Cause = 'returned nothing' }
        @{ Signer = { 'text' }; Cause = 'type String' }
        @{ Signer = { [byte[]]::new(64) }; Cause = 'not a valid signature' }
    ) {
        { [KeySigning]::Sign((New-TrustKey -PublicKey $public -Signer $Signer), $data) } | Should -Throw "*$Cause*"
    }

    It 'signs in the runspace that made it, and refuses in another' {
        $outer = New-TrustKey -PublicKey $public -Signer { $vault.SignData($_, 'SHA256') }
        $module = "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1"
        $signature, $refusal = 1 | ForEach-Object -Parallel {
            Import-Module $using:module
            $vault = $using:vault
            , [KeySigning]::Sign((New-TrustKey -PublicKey $using:public -Signer { $vault.SignData($_, 'SHA256') }), $using:data)
            try { [KeySigning]::Sign($using:outer, $using:data) } catch { "$_" }
        }
        $vault.VerifyData($data, $signature, 'SHA256', 'Rfc3279DerSequence') | Should -BeTrue
        $refusal | Should -BeLike '*another runspace*'
    }

    It 'cannot be exported' {
        { New-TrustKey -PublicKey $public -Signer { } | Export-TrustKey -ErrorAction Stop } | Should -Throw -ErrorId 'ExternalKey,*'
    }
}
