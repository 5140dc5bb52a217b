# Tokens that each implementation builds for the other. Every one must pass Allow and fail Deny.
# A step with ThirdParty is signed by a second key, which PARTNER stands for.
@{
    Scenarios = @(
        @{
            Name      = 'an authority block alone'
            Authority = 'user("zoë"); right("backups", "read"); may($o) <- right("backups", $o);'
            Steps     = @()
            Allow     = 'allow if user("zoë"), may("read");'
            Deny      = 'allow if may("write");'
        }
        @{
            Name      = 'narrowing blocks and every classic term'
            Authority = 'terms(-7, "text", 2030-01-02T03:04:05Z, hex:00ff, true, {1, 2});'
            Steps     = @(
                @{ Datalog = 'check if operation($o), {"read", "list"}.contains($o);' }
                @{ Datalog = 'check if terms($i, $s, $d, $b, $t, $set), $i * 2 < 0, $s.matches("^t.+t$"), $d > 2030-01-01T00:00:00Z, $b === hex:00ff, $t, $set.contains(2);' }
            )
            Allow     = 'operation("read"); allow if true;'
            Deny      = 'operation("write"); allow if true;'
        }
        @{
            Name      = 'check all, bitwise operators and a seal'
            Authority = 'mask(6);'
            Steps     = @(
                @{ Datalog = 'check all flag($f), mask($m), ($f & $m) !== 0;' }
                @{ Seal = $true }
            )
            Allow     = 'flag(2); flag(4); allow if true;'
            Deny      = 'flag(2); flag(8); allow if true;'
        }
        @{
            Name      = 'a third-party block between ordinary ones, sealed'
            Authority = 'check if group("admins") trusting PARTNER;'
            Steps     = @(
                @{ Datalog = 'group("guests"); check if region("north");' }
                @{ Datalog = 'group("admins"); check if region($r), $r.starts_with("no");'; ThirdParty = $true }
                @{ Datalog = 'check if group("admins"), region("north") trusting PARTNER;' }
                @{ Seal = $true }
            )
            Allow     = 'region("north"); allow if group("admins") trusting PARTNER;'
            Deny      = 'region("north"); allow if group("guests") trusting PARTNER;'
        }
        @{
            Name      = 'the additions of v3.3'
            Authority = 'profile({"roles": ["dev", "ops"], 1: null}); reject if suspended(true);'
            Steps     = @(
                @{ Datalog = 'check if profile($p), $p.get("roles").any($r -> $r == "ops") && $p.get(1) == null;' }
                @{ Datalog = 'check if [1, 2].all($n -> $n > 0), 1 != "1", (1 / 0 === 0).try_or(true), null.type() == "null", true || 1 / 0 === 0;' }
            )
            Allow     = 'suspended(false); allow if true;'
            Deny      = 'suspended(true); allow if true;'
        }
    )
}
