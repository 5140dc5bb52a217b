BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
}

Describe 'The built module' {
    It 'keeps every assembly but the cmdlets and the loader out of sight of PowerShell' {
        (Get-ChildItem $ModuleFolder -Filter '*.dll').Name | Should -Be 'TrustTools.Loader.dll', 'TrustTools.PowerShell.dll'
    }

    It 'has the same version in its manifest and its assemblies' {
        $assembly = [Reflection.AssemblyName]::GetAssemblyName("$ModuleFolder/TrustTools.PowerShell.dll")
        (Import-PowerShellDataFile $ModulePath).ModuleVersion | Should -Be $assembly.Version.ToString(3)
    }

    It 'imports by name without loading Pester or a native library' {
        $run = Invoke-FreshPwsh {
            Import-Module TrustTools -ErrorAction Stop
            (Get-Module TrustTools, Pester).Name
            (Get-Process -Id $PID).Modules.FileName -match 'TrustTools.lib.runtimes.+native'
        }

        $run.Errors | Should -BeNullOrEmpty
        $run.Output | Should -Be 'TrustTools'
    }
}
