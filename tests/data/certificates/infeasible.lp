min
 cost: x + y
st
 need: x + y >= 3
 cap: 2 x + 3 y <= 5
end
