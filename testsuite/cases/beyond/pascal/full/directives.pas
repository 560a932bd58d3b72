{$mode objfpc}{$define LOUD}
program Directives;
begin
  { one { nested } comment } (* and { another *) // and a third
  {$ifdef LOUD} write('LOUD'#33#10^I); {$else} not compiled {$endif}
  {$ifndef FPC} nor this {$endif}
  writeln(&17)
end. Nothing here counts, not even ' or {
