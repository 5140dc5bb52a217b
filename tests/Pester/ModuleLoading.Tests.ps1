BeforeDiscovery {
    . "$PSScriptRoot/Support/Common.ps1"
}

BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    $roundTrip = "$RepositoryRoot/tests/Hosts/Test-RoundTrip.ps1"
    $works = '+Allowed -Denied +Allowed -Denied'

    function Assert-Output([psobject] $Run, [string[]] $Expected) {
        $Run.Errors | Should -BeNullOrEmpty
        $Run.Output | Should -Be $Expected
        $Run.ExitCode | Should -Be 0
    }
}

Describe 'Beside older versions of its dependencies' {
    BeforeAll {
        $older = foreach ($package in 'BouncyCastle.Cryptography', 'Google.Protobuf') {
            Join-Path (Get-TestPackage $package) "lib/netstandard2.0/$package.dll"
        }
    }

    It 'works, and leaves theirs in place, when they load <Order>' -ForEach @(
        @{ Order = 'before the import'; Steps = 'load,import,use' }
        @{ Order = 'between the import and the first use'; Steps = 'import,load,use' }
        @{ Order = 'after the first use'; Steps = 'import,use,load,use' }
    ) {
        $run = Invoke-FreshPwsh -ArgumentList (@($roundTrip, $Steps) + $older) {
            param([string] $RoundTrip, [string] $Steps, [string] $BouncyCastle, [string] $Protobuf)
            switch ($Steps.Split(',')) {
                'load' { Add-Type -LiteralPath $BouncyCastle, $Protobuf }
                'import' { Import-Module TrustTools }
                'use' { $outcome = & $RoundTrip }
            }
            $outcome
            ('Org.BouncyCastle.Math.BigInteger' -as [type]).Assembly.Location
            ('Google.Protobuf.ByteString' -as [type]).Assembly.Location
            [Runtime.Loader.AssemblyLoadContext]::All.Where({ $_.Name -eq 'TrustTools' }).Assemblies.GetName().Name -match '^(Bouncy|Google)' | Sort-Object
        }

        Assert-Output $run (@($works) + $older + 'BouncyCastle.Cryptography', 'Google.Protobuf')
    }
}

Describe 'Importing' {
    It 'happens by itself on first use' {
        Assert-Output (Invoke-FreshPwsh -File $roundTrip) $works
    }

    It 'keeps earlier keys and tokens usable after <Change>' -ForEach @(
        @{ Change = 'Import-Module -Force'; Command = 'Import-Module TrustTools -Force' }
        @{ Change = 'Remove-Module and a new import'; Command = 'Remove-Module TrustTools; Import-Module TrustTools' }
        @{ Change = 'a second copy is imported from another folder'; Command = 'Copy-Item (Get-Module TrustTools).ModuleBase . -Recurse; Import-Module ./TrustTools' }
    ) {
        $run = Invoke-FreshPwsh -ArgumentList $roundTrip, $Command -WorkingDirectory $TestDrive {
            param([string] $RoundTrip, [string] $Command)
            Import-Module TrustTools
            $key = New-TrustKey
            $token = New-Biscuit -PrivateKey $key -Datalog 'user("alice");'
            . ([scriptblock]::Create($Command))
            ($token | Test-Biscuit -PublicKey $key.PublicKey -Authorizer 'allow if user("alice");').Outcome
            & $RoundTrip
        }

        Assert-Output $run 'Allowed', $works
    }

    It 'works when parallel runspaces race to be first' {
        $run = Invoke-FreshPwsh -ArgumentList $roundTrip {
            param([string] $RoundTrip)
            1..8 | ForEach-Object -ThrottleLimit 8 -Parallel {
                Import-Module TrustTools
                & $using:RoundTrip
            }
        }

        Assert-Output $run (@($works) * 8)
    }

    It 'works in a background job' {
        $run = Invoke-FreshPwsh -ArgumentList $roundTrip {
            Start-Job -FilePath $args[0] | Receive-Job -Wait -AutoRemoveJob
        }

        Assert-Output $run $works
    }
}

Describe 'Every system and the SQLite store' {
    BeforeAll {
        # The mode is set before the import, as a locked-down machine has it.
        $script = Join-Path $TestDrive 'run.ps1'
        Set-Content $script {
            param([string] $Test, [string] $Mode, [string] $Folder)
            $state = [initialsessionstate]::CreateDefault2()
            $state.LanguageMode = $Mode
            $shell = [powershell]::Create($state).AddScript("Import-Module TrustTools`n& { $(Get-Content $Test -Raw) } '$Folder'`n`"`$(`$ExecutionContext.SessionState.LanguageMode)`"")
            $shell.Invoke()
            $shell.Streams.Error
            "$($PSVersionTable.PSVersion -replace '\.\d+$') on .NET $([Environment]::Version.Major)"
        }
        function Get-Argument([string] $Mode) { $script, "$RepositoryRoot/tests/Hosts/Test-EverySystem.ps1", $Mode, (New-Item "$TestDrive/$(New-Guid)" -ItemType Directory).FullName }
    }

    It 'work under Constrained Language Mode' {
        $run = Invoke-TestProcess (New-PwshStartInfo (@('-File') + (Get-Argument ConstrainedLanguage)))

        Assert-Output $run ($EverySystemWorks + 'ConstrainedLanguage' + "$($PSVersionTable.PSVersion -replace '\.\d+$') on .NET $([Environment]::Version.Major)")
    }

    Context 'under PowerShell 7.4' -Skip:(-not $FullTestRun) {
        BeforeAll {
            $folder = Join-Path $ArtifactsFolder 'hosts/PowerShell74'
            Invoke-DotnetQuietly 'build', "$RepositoryRoot/tests/Hosts/PowerShell74", '-c', 'Release', '-o', $folder, '-p:Lint=true'

            function Invoke-OldPwsh([string[]] $FileAndArguments) {
                $start = [Diagnostics.ProcessStartInfo]::new("$folder/PowerShell74", [string[]] (@('-NoProfile', '-NonInteractive', '-File') + $FileAndArguments))
                $start.Environment['PSModulePath'] = $OutFolder
                Invoke-TestProcess $start
            }
        }

        It 'work in <_>' -ForEach 'FullLanguage', 'ConstrainedLanguage' {
            Assert-Output (Invoke-OldPwsh (Get-Argument $_)) ($EverySystemWorks + $_ + '7.4 on .NET 8')
        }

        It 'work with P-256 too' {
            Assert-Output (Invoke-OldPwsh $roundTrip) $works
        }
    }
}
