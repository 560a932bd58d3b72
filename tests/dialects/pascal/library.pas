uses sysutils,strutils,math,dateutils,types;
const V: array[0..9] of double = (0, 1234.5678, -1234.5678, 0.5, 0.000012345, 1e20, 123456789012345678.0, 0.00049, 99.995, 100000);
P: array[0..15] of string = ('0.00','#.##','#,##0.00','0.###E+00','0.0e-0','000','#','$#,##0.00;(#,##0.00);zero','0.0 "kg"','','00.0#','#,###','0%','###0.000','0.00;;','0-0-0');
var x: double; s: string; a: TStringDynArray;
begin
  for x in V do begin
   writeln(Format('%e|%.3e|%g|%.3g|%n|%.0n|%m|%12.1e',[x,x,x,x,x,x,x,x]));
   writeln(FloatToStrF(x,ffGeneral,5,2),'|',FloatToStrF(x,ffExponent,5,2),'|',FloatToStrF(x,ffExponent,5,0),'|',FloatToStrF(x,ffFixed,5,2),'|',FloatToStrF(x,ffNumber,15,3),'|',FloatToStrF(x,ffCurrency,15,2),'|',FloatToStrF(x,ffGeneral,0,0));
   for s in P do write(FormatFloat(s,x),'|'); writeln end;
  x := EncodeDate(2024,2,9)+EncodeTime(15,4,5,60);
  writeln(DateToStr(x),'|',TimeToStr(x),'|',DateTimeToStr(x),'|',FormatDateTime('d dd ddd dddd ddddd dddddd m mm mmm mmmm yy yyyy h:m:s hh:nn:ss.zzz z am/pm t tt "q"/c',x),'|',DateTimeToStr(Int(x)), '|', FormatDateTime('hh:mm A/P dd/mm/YYYY',x));
  writeln(DateToStr(StrToDate('3-4-2020')),DayOfWeek(x),DayOfTheWeek(x),DayOfTheYear(x),DateToStr(IncMonth(EncodeDate(2024,1,31),1)), DaysBetween(x,0),' ',YearsBetween(x,0),' ',DateTimeToUnix(x));
  a := SplitString('a,b;;c,', ',;'); for s in a do write('[',s,']'); a := SplitString('a,b,,c,', ','); for s in a do write('[',s,']'); writeln(length(SplitString('',',')));
  s := 'a b  c '; for s in s.Split([' ']) do write('[',s,']'); writeln;
  writeln(PadCenter('ab',7),'|',AddChar('0','12',5),IntToRoman(1994),RomanToInt('mcmxciv'),Dec2Numb(255,4,16),Numb2Dec('ff',16),Numb2USA('1234567'),IntToBin(5,8),RPos('a','banana'),NPos('a','banana',2),ExtractDelimited(2,'a,,b',[',']),DelSpace1('a   b'),AnsiCompareText('a','B'),AnsiCompareStr('a','C'),AnsiCompareText('_','a'),AnsiCompareStr('a','abc'),StartsStr('','a'),ContainsStr('a',''), EndsStr('','a'));
  writeln(RoundTo(2.346,-2):0:4,' ',RoundTo(1250,2):0:1,' ',SimpleRoundTo(-2.5,0):0:1,' ',FMod(-7,3):0:1,' ',SameValue(1,1+1e-13),IsZero(1e-11));
  try StrToFloat('x') except on e: Exception do writeln(e.ClassName,e.Message) end;
  try StrToInt('x') except on e: Exception do writeln(e.ClassName,e.Message) end;
  try Format('%d',['a']) except on e: Exception do writeln(e.ClassName,e.Message) end;
  try Format('%d',[]) except on e: Exception do writeln(e.ClassName,e.Message) end;
  try EncodeDate(2023,2,30) except on e: Exception do writeln(e.ClassName,e.Message) end;
  try EncodeTime(25,2,30,0) except on e: Exception do writeln(e.ClassName,e.Message) end;
  try StrToDate('x') except on e: Exception do writeln(e.ClassName,e.Message) end;
  try StrToBool('x') except on e: Exception do writeln(e.ClassName,e.Message) end;
  try x := -1; x := sqrt(x) except on e: Exception do writeln(e.ClassName,e.Message) end;
  try x := 0; x := ln(x) except on e: Exception do writeln(e.ClassName,e.Message) end;
  try Abort except on e: Exception do writeln(e.ClassName,e.Message,e.ToString) end;
end.
