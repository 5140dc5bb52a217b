BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    $module = Import-Module $ModulePath -PassThru
    $cmdletAssembly = $module.ImplementingAssembly
    $context = [Runtime.Loader.AssemblyLoadContext]::All | Where-Object Name -EQ 'TrustTools'
    $engineTypes = Get-ChildItem "$ModuleFolder/lib/TrustTools.*.dll" |
        ForEach-Object { $context.LoadFromAssemblyName($_.BaseName).GetExportedTypes() }

    function Expand-Type([type] $Type) {
        $Type
        if ($Type.HasElementType) { Expand-Type $Type.GetElementType() }
        foreach ($argument in $Type.GenericTypeArguments) { Expand-Type $argument }
    }

    # Every type that a caller or a subclass meets in the signatures of this one.
    function Get-ExposedType([type] $Type) {
        $direct = @($Type.BaseType) + $Type.GetInterfaces()
        $members = $Type.GetMembers('Public, NonPublic, Instance, Static, DeclaredOnly')
        foreach ($member in $members.Where({ $_.IsPublic -or $_.IsFamily -or $_.IsFamilyOrAssembly })) {
            if ($member -is [Reflection.FieldInfo]) { $direct += $member.FieldType }
            if ($member -is [Reflection.MethodBase]) { $direct += @($member.ReturnType) + $member.GetParameters().ParameterType }
        }
        foreach ($item in $direct -ne $null) { Expand-Type $item }
    }
}

Describe 'The public surface' {
    It 'lists in the manifest exactly the cmdlets of the assembly' {
        $defined = $cmdletAssembly.GetTypes().GetCustomAttributes([Management.Automation.CmdletAttribute], $false) |
            ForEach-Object { "$($_.VerbName)-$($_.NounName)" }

        (Import-PowerShellDataFile $ModulePath).CmdletsToExport | Sort-Object | Should -BeExactly ($defined | Sort-Object)
        $module.ExportedCommands.Keys | Sort-Object | Should -BeExactly ($defined | Sort-Object)
    }

    Context 'against its listing' {
        BeforeAll {
            $run = Invoke-FreshPwsh -File "$RepositoryRoot/build/Surface.ps1"
            $run.Errors | Should -BeNullOrEmpty
            $differences = Compare-Object (Get-Content "$RepositoryRoot/tests/Data/surface.txt") $run.Output -CaseSensitive
        }

        It 'has lost and changed nothing' {
            @($differences).Where{ $_.SideIndicator -eq '<=' }.InputObject | Should -BeNullOrEmpty -Because 'scripts depend on every released name'
        }

        It 'has nothing unlisted' {
            @($differences).Where{ $_.SideIndicator -eq '=>' }.InputObject | Should -BeNullOrEmpty -Because "a new name is kept for good, once 'build.ps1 Surface' has recorded it"
        }
    }

    It 'uses approved verbs' {
        $module.ExportedCmdlets.Values.Verb | Should -BeIn (Get-Verb).Verb
    }

    It 'lets a new session name every public engine type' {
        $engineTypes | Should -Not -BeNullOrEmpty
        $run = Invoke-FreshPwsh -ArgumentList $engineTypes.FullName {
            Import-Module TrustTools
            $args | Where-Object { -not ($_ -as [type]) }
        }

        $run.Errors | Should -BeNullOrEmpty
        $run.Output | Should -BeNullOrEmpty -Because 'each needs a TypeForwardedTo attribute'
    }

    It 'exposes no third-party type' {
        $thirdParty = (Get-ChildItem "$ModuleFolder/lib/*.dll" -Exclude 'TrustTools.*').BaseName
        $thirdParty | Should -Contain 'Google.Protobuf'

        $leaks = foreach ($type in $engineTypes + $cmdletAssembly.GetExportedTypes()) {
            Get-ExposedType $type | Where-Object { $_.Assembly.GetName().Name -in $thirdParty } | ForEach-Object { "$type exposes $_" }
        }
        $leaks | Should -BeNullOrEmpty
    }
}
