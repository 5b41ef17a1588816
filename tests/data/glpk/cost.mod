var a{1..1} >= 0, <= 2.5;
var n integer >= 0;
var b binary;
var f;
var g >= -4, <= -1;
minimize cost: -(3 * a[1] + 2 * n + 5 * b - f - 2 * g);
s.t. cap: a[1] + n + b <= 10.25;
s.t. band: -3 <= f - g <= 6;
end;
