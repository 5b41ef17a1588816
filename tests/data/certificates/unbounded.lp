max
 gain: x + y
st
 gap: x - 2 y <= 1
end
