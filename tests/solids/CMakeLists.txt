ncfe_pickup_tests()
