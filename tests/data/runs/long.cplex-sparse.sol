<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="long.mps"
   objectiveValue="-26.44444444444445"
   solutionTypeValue="1"
   solutionTypeString="basic"
   solutionStatusValue="1"
   solutionStatusString="optimal"
   solutionMethodString="dual"
   primalFeasible="1"
   dualFeasible="1"
   simplexIterations="2"
   writeLevel="3"/>
 <quality
   epRHS="9.9999999999999995e-07"
   epOpt="9.9999999999999995e-07"
   maxPrimalInfeas="0"
   maxDualInfeas="0"
   maxPrimalResidual="8.8817841970012523e-16"
   maxDualResidual="2.7755575615628914e-16"
   maxX="7.333333333333333"
   maxPi="1.7777777777777777"
   maxSlack="13.444444444444443"
   maxRedCost="9.4444444444444429"
   kappa="7.1111111111111116"/>
 <linearConstraints>
  <constraint name="capacity_of_the_harbour_in_week_number_12" index="0" status="LL" slack="0" dual="-1.7777777777777777"/>
  <constraint name="b" index="2" status="LL" slack="0" dual="0.33333333333333331"/>
 </linearConstraints>
 <variables>
  <variable name="shipment_from_rotterdam_to_hamburg(12,7)" index="0" status="BS" value="7.333333333333333" reducedCost="0"/>
  <variable name="thirteen_char" index="2" status="BS" value="-1.7777777777777777" reducedCost="0"/>
  <variable name="wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww" index="3" status="LL" value="-2" reducedCost="0.77777777777777768"/>
 </variables>
</CPLEXSolution>
