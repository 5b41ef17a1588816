max
 profit: 300 x + 500 y
st
 steel: 4 x + 11 y <= 880
 wood: x + y <= 150
bounds
 y <= 60
end
