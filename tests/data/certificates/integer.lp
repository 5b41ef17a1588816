max
 count: x + y
st
 cap: 2 x + 2 y <= 7
general
 x y
end
