¿Cuáles son los ingredientes de la paella?
¿Cuáles son los ingredientes de la lasaña?
¿Qué ingredientes lleva la musaka?
¿Qué ingredientes lleva la pizza?
Enumera los ingredientes de la quiche.
Muéstrame los ingredientes de la focaccia.
¿Cuántos ingredientes lleva la paella?
¿Cuántos ingredientes lleva la polenta?
¿Qué platos llevan arroz?
¿Qué platos llevan ajo?
¿Qué platos llevan huevos?
¿Qué platos usan mantequilla?
¿Qué platos usan tomate?
Muéstrame los platos con queso.
Enumera los platos con pollo.
Enumera los platos que llevan cebolla.
¿Cuántos platos llevan queso?
¿Cuántos platos usan harina?
¿Qué platos vienen de la cocina italiana?
¿Qué platos vienen de la cocina griega?
Muéstrame los platos de la cocina española.
Enumera los platos de la cocina francesa.
¿Cuántos platos vienen de la cocina francesa?
Enumera todos los platos.
Muéstrame todos los ingredientes.
¿Cuántos platos hay?
¿Cuántos ingredientes hay?
¿De dónde viene la musaka?
¿De dónde viene la quiche?
¿De dónde viene el plato más rápido?
¿Cuánto tarda la paella?
¿Cuánto tarda la lasaña?
¿Cuánto tarda la focaccia?
¿Cuál es el tiempo de cocción de la pizza?
¿Cuál es el tiempo de cocción de la polenta?
¿Cuánto tarda el plato más rápido?
¿Cuánto tarda el plato más fácil de la cocina griega?
¿Cuál es el plato más rápido?
¿Cuál es el plato más rápido con pollo?
¿Cuál es el plato más rápido de la cocina italiana?
¿Cuál es el plato más fácil?
¿Cuál es el plato más fácil con huevos?
Muéstrame el plato más fácil de la cocina española.
¿Qué ingredientes lleva el plato más fácil?
Enumera los platos vegetarianos.
¿Qué platos vegetarianos llevan arroz?
¿Qué platos vegetarianos vienen de la cocina italiana?
¿Qué platos no llevan cebolla?
¿Qué platos no llevan mantequilla?
¿Qué platos no vienen de la cocina francesa?
