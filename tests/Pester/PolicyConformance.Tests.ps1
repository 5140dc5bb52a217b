BeforeAll {
    Import-Module "$PSScriptRoot/../../out/TrustTools/TrustTools.psd1"
    function Get-Answer([string] $Policy, [string] $Query) {
        $decision = Invoke-PolicyQuery -Policy $Policy -Query $Query -ErrorAction SilentlyContinue -ErrorVariable errors
        [bool] $decision | Should -Be ($decision.Answer -eq 'True')
        $errors | Should -HaveCount ($decision.Outcome -eq 'Error' ? 1 : 0)
        @{ True = 'true'; False = 'false'; Unknown = '?'; '' = 'error' }["$($decision.Answer)"]
    }
}

Describe 'Policy language cases' {
    It 'answers <name>' -ForEach (Get-Content "$PSScriptRoot/../Data/policy/cases.json" -Raw | ConvertFrom-Json -AsHashtable) {
        Get-Answer $policy $query | Should -Be $expected
    }
}

Describe 'Where the author''s two programs disagree' {
    # "+x" and "-x" stand for holds(x, a, o) and its negation; s is a member of S.
    It '<Case>' -ForEach (@'
Case|Initially|Steps|Ask|Expected
group grant in all positions|elt(a, A) && elt(o, O) && cont(O, O2) && holds(S, A, O2)||+s|true
group denial|-S||+s|false
member's grant asked of the group|+s||+S|?
cont is transitive|cont(S, S2) && cont(S2, S3)||cont(S, S3)|true
cont is reflexive|true||cont(S9, S9)|true
elt through cont|cont(S, S2)||elt(s, S2)|true
grant S, deny s|+S && -s||+s|false
the same after an unrelated step|+S && -s|+s9|+s|false
a step denies s|+S|-s|+s|false
one group granted, another denied|elt(s, S2) && +S && -S2||+s|false
deny S, grant s|-S && +s||true|error
a step grants s under a denial|-S|+s|true|error
a step denies S over a grant|+s|-S|+s|false
and then s leaves S|+s|-S;!elt(s, S)|+s|true
s leaves a granted group|+S|!elt(s, S)|+s|?
s leaves a denied group|-S|!elt(s, S)|+s|?
a step grants a denied group|-S|+S|+s|true
a link of a chain is cut|cont(S, S2) && cont(S2, S3)|!cont(S, S2)|cont(S, S3)|?
a false or unknown precondition|true|+s if false;+s if +s9|+s|?
p and not p asserted|+s && -s||true|error
a step denies an implied cont|cont(S, S2) && cont(S2, S3)|!cont(S, S3)|true|error
a step denies an implied elt|cont(S, S2)|!elt(s, S2)|true|error
not cont is not disjointness|!cont(S, S2)||elt(s, S2)|?
shared members do not make cont|elt(s, S2)||cont(S, S2)|?
a path overrides an older not cont|!cont(S, S3) && cont(S, S2)|cont(S2, S3)|cont(S, S3)|true
a path overrides an older not elt|!elt(s, S2)|cont(S, S2)|elt(s, S2)|true
true and unknown|true||true && +s|?
unknown and false|true||+s && false|false
'@ | ConvertFrom-Csv -Delimiter '|' | ForEach-Object { @{ Case = $_.Case; Row = $_ } }) {
        $effects = @($Row.Steps -split ';' | Where-Object { $_ })
        $names = @(for ($i = 0; $i -lt $effects.Count; $i++) { "t$i" })
        $policy = "initially elt(s, S) && $($Row.Initially) " + -join $(for ($i = 0; $i -lt $effects.Count; $i++) { " trans t$i causes $($effects[$i])" })
        $texts = $policy, "is $($Row.Ask) $($names ? 'after' : '') $($names -join ', ')" -replace '\+(\w+)', 'holds($1, a, o)' -replace '-(\w+)', '!holds($1, a, o)'
        Get-Answer $texts[0] $texts[1] | Should -Be $Row.Expected
    }
}

Describe 'The forms that the specification shows' {
    It 'reads <_>' -ForEach @(
        'initially holds(subject, access_right, object) && cont(Subject_1, Subject_2) && elt(subject_1, Subject_1)'
        'initially ! holds(sub1, acc1, obj1) && ! holds(sub2, acc2, obj2)'
        "initially ((! holds(sub1, acc1, obj1)) && `n holds(sub2, acc2, obj2)) &&`n holds(sub3, acc3, obj3)"
        "trans delete-write(vSUBJECT, vOBJECT)`n causes !holds(vSUBJECT, a_write, vOBJECT)`n if holds(vSUBJECT, a_write, vOBJECT) is true after delete-write(subject1, object1)"
    ) {
        Get-Answer $_ 'is true' | Should -Be 'true'
    }
}
